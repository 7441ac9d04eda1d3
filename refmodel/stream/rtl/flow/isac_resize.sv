// Gives each frame the length that its profile has: it cuts a long one, and fills a short one with zeros. Latency 2, to
// a frame's first beat. It takes 2 clocks more for each frame than the longer of its two lengths.
`default_nettype none
module isac_resize #(
    parameter int WIDTH = 16,     // bits in a beat
    parameter int PROFILES = 1,   // sets of lengths
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int TAG_W = 1,      // bits of a tag: those lowest, and any others
    // A list: the beats that a frame leaves with, in each profile
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] LENGTHS = 32'd10,
    // Likewise, those that it should come with
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] DUE = LENGTHS
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  may_start,  // a frame waits while this is low
    input  wire  [WIDTH-1:0] in_data,
    input  wire  [TAG_W-1:0] in_tag,  // it is read with a frame's first beat. Past the last profile, the last is used
    input  wire  in_last,
    input  wire  in_valid,
    output logic in_ready,
    output logic ended,            // high for one clock after `in_last`. That may be long after `out_last`
    output logic was_wrong,        // with `ended`: the frame did not have its DUE beats
    output logic [TAG_W-1:0] tag,  // with `ended`: its tag
    output logic [WIDTH-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;

    function automatic int longest(input int at_least);
        longest = at_least;
        for (int p = 0; p < PROFILES; p++) begin
            if (LENGTHS[ENTRY_W*p+:ENTRY_W] > longest) longest = LENGTHS[ENTRY_W*p+:ENTRY_W];
            if (DUE[ENTRY_W*p+:ENTRY_W] > longest) longest = DUE[ENTRY_W*p+:ENTRY_W];
        end
    endfunction
    localparam int LENGTH_W = $clog2(longest(2) + 1);

    genvar n;
    generate
        for (n = 0; n < PROFILES; n++) begin : of_profile
            if ($signed(DUE[ENTRY_W*n+:ENTRY_W]) < 1) begin : check_due
                ERROR_DUE_must_be_at_least_1 stop ();
            end
        end
    endgenerate

    logic ce;
    logic is_taking;
    logic is_giving;
    wire is_idle = !is_taking && !is_giving && !ended;
    wire starts = is_idle && in_valid && may_start;
    wire valid = is_giving && (in_valid || !is_taking);
    wire takes = in_valid && in_ready;
    assign in_ready = is_taking && (ce || !is_giving);

    // ---- The input
    wire [PROFILE_W-1:0] named = in_tag[0+:PROFILE_W];
    wire [PROFILE_W-1:0] profile = 32'(named) < PROFILES ? named : PROFILE_W'(PROFILES - 1);
    logic is_due;
    logic [LENGTH_W-1:0] to_come;
    wire [LENGTH_W-1:0] due = LENGTH_W'(DUE >> (ENTRY_W * profile));
    always_ff @(posedge clk) begin
        if (!is_taking) {to_come, is_due} <= {due, due == 1};
        else if (takes) {to_come, is_due} <= {to_come - 1'b1, to_come == 2};
    end

    always_ff @(posedge clk) begin
        if (rst || (takes && in_last)) is_taking <= 1'b0;
        else if (starts) is_taking <= 1'b1;
        ended <= takes && in_last && !rst;
        if (is_idle) begin
            tag <= in_tag;
            tag[0+:PROFILE_W] <= profile;
            was_wrong <= 1'b0;
        end else if (takes && in_last != is_due) begin
            was_wrong <= 1'b1;
        end
    end

    // ---- The output
    logic [LENGTH_W-1:0] left;
    logic is_last;
    wire [LENGTH_W-1:0] length = LENGTH_W'(LENGTHS >> (ENTRY_W * profile));
    always_ff @(posedge clk) begin
        if (rst || (valid && ce && is_last)) is_giving <= 1'b0;
        else if (starts) is_giving <= 1'b1;
        if (!is_giving) {left, is_last} <= {length, length == 1};
        else if (valid && ce) {left, is_last} <= {left - 1'b1, left == 2};
    end

    isac_skid #(.WIDTH(TAG_W + 1 + WIDTH)) skid (
        .clk, .rst, .in_data({tag, is_last, is_taking ? in_data : WIDTH'(0)}), .in_valid(valid), .in_ready(ce),
        .out_data({out_tag, out_last, out_data}), .out_valid, .out_ready
    );
endmodule
`default_nettype wire
