// Counts off the items of a frame's parts, for isac_split and isac_concat. A part opens two clocks after `starts`, or
// after the last beat of the part before.
`default_nettype none
module isac_parts #(
    parameter int BEAT = 16,      // the most items in a beat, 1 to 16
    parameter int PARTS = 2,      // of a frame
    parameter int PROFILES = 1,   // sets of lengths. A single one serves every profile
    parameter int PROFILE_W = 1,  // bits of a profile's number
    // A list: the items in each part, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] LENGTHS = {32'd30, 32'd20}
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  starts,                                      // a frame starts. The one before has ended
    input  wire  [PROFILE_W-1:0] profile,                     // its profile, from the next clock on
    input  wire  passes,                                      // a beat of the open part passes
    input  wire  ends_part,                                   // it is that part's last
    output logic is_open,                                     // a part is open
    output logic [(PARTS > 1 ? $clog2(PARTS) : 1)-1:0] part,  // which
    output logic [$clog2(isac_pkg::WORD_W):0] count,          // the items in its next beat; 0 once it has no more
    output logic is_spent                                     // it has none beyond those
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int PART_W = PARTS > 1 ? $clog2(PARTS) : 1;
    localparam int COUNT_W = $clog2(isac_pkg::WORD_W) + 1;

    generate
        if (BEAT < 1 || BEAT > isac_pkg::WORD_W) begin : check_beat
            ERROR_BEAT_must_be_1_to_16 stop ();
        end
    endgenerate

    function automatic int longest(input int at_least);
        longest = at_least;
        for (int e = 0; e < PARTS * PROFILES; e++) begin
            if (LENGTHS[ENTRY_W*e+:ENTRY_W] > longest) longest = LENGTHS[ENTRY_W*e+:ENTRY_W];
        end
    endfunction
    localparam int LENGTH_W = $clog2(longest(2 * isac_pkg::WORD_W) + 1);

    function automatic logic [LENGTH_W-1:0] length_of(input logic [PROFILE_W-1:0] set, input logic [PART_W-1:0] which);
        length_of = '0;
        for (int e = 0; e < PARTS * PROFILES; e++) begin
            if ((PROFILES == 1 || set == PROFILE_W'(e / PARTS)) && which == PART_W'(e % PARTS)) begin
                length_of = LENGTHS[ENTRY_W*e+:LENGTH_W];
            end
        end
    endfunction

    logic opens;
    wire closes = passes && ends_part;
    always_ff @(posedge clk) begin
        opens <= (starts || (closes && part != PART_W'(PARTS - 1))) && !rst;
        is_open <= (opens || (is_open && !closes)) && !rst;
        if (starts) part <= '0;
        else if (closes) part <= part + 1'b1;
    end

    logic [LENGTH_W-1:0] remaining;
    wire [LENGTH_W-1:0] length = length_of(profile, part);
    assign count = is_spent ? COUNT_W'(remaining) : COUNT_W'(BEAT);
    always_ff @(posedge clk) begin
        if (opens) begin
            remaining <= length;
            is_spent <= length <= LENGTH_W'(BEAT);
        end else if (passes) begin
            remaining <= is_spent ? '0 : remaining - LENGTH_W'(BEAT);
            is_spent <= remaining <= LENGTH_W'(2 * BEAT);
        end
    end
endmodule
`default_nettype wire
