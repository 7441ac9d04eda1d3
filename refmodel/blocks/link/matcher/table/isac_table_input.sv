// The input of the table matcher and of its dematcher. It mends each block to COUNT entries of BEATS beats, and queues
// the entries. Latency 3, from an entry's last beat.
`default_nettype none
module isac_table_input #(
    parameter int WIDTH = 2,     // bits in a beat
    parameter int BEATS = 3,     // beats in an entry, the first lowest
    parameter int COUNT = 66,    // entries in a block. The queue has room for more than that
    parameter int PROFILES = 1,  // operating points; a number past the last stands for the last
    parameter int PROFILE_W = 1  // bits of a profile's number
) (
    input  wire  clk,
    input  wire  rst,
    // tuser is the profile, which is taken from a block's first beat.
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [BEATS*WIDTH-1:0] out_entry,
    output logic [PROFILE_W-1:0] out_profile,
    output logic out_last,         // the entry ends its block
    output logic out_wrong_tlast,  // with `out_last`: the block came with a wrong tlast
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = BEATS * WIDTH;
    localparam int DEPTH = 1 << $clog2(COUNT + 1);

    generate
        if (BEATS < 1 || COUNT < 1) begin : check_count
            ERROR_BEATS_and_COUNT_must_be_at_least_1 stop ();
        end
        if (PROFILES < 1 || PROFILE_W < 1 || PROFILE_W < $clog2(PROFILES)) begin : check_profiles
            ERROR_PROFILES_must_be_positive_and_fit_PROFILE_W stop ();
        end
    endgenerate

    // ---- Blocks of the right length
    logic [WIDTH-1:0] beat;
    logic [isac_pkg::FLAG_W-1:0] flags;
    logic ends_block;
    logic has_beat;
    logic has_room;
    isac_framer #(.WIDTH(WIDTH), .SIZE(COUNT * BEATS)) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser({isac_pkg::FLAG_W{1'b0}}), .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(beat), .flags, .last(ends_block), .valid(has_beat), .ready(has_room)
    );
    wire takes = has_beat && has_room;
    wire wrong_tlast = |(flags & isac_pkg::WRONG_TLAST);

    // ---- The block's profile
    logic starts_block;
    logic [PROFILE_W-1:0] held_profile;
    wire profile_exists = PROFILES > 1 && 32'(s_axis_tuser) < PROFILES;
    wire [PROFILE_W-1:0] given_profile = profile_exists ? s_axis_tuser : PROFILE_W'(PROFILES - 1);
    wire [PROFILE_W-1:0] profile = starts_block ? given_profile : held_profile;
    always_ff @(posedge clk) begin
        if (rst) starts_block <= 1'b1;
        else if (takes) starts_block <= ends_block;
        held_profile <= profile;
    end

    // ---- The entry: this beat, above the ones before
    logic [ENTRY_W-1:0] previous;
    logic ends_entry;
    wire [ENTRY_W-1:0] entry = ENTRY_W'({beat, previous} >> WIDTH);
    always_ff @(posedge clk) if (takes) previous <= entry;
    isac_count #(.COUNT(BEATS)) beats (.clk, .rst, .ce(takes), .is_last(ends_entry));

    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(PROFILE_W + 2 + ENTRY_W), .DEPTH(DEPTH)) queue (
        .clk, .rst,
        .in_data({profile, wrong_tlast, ends_block, entry}), .in_valid(has_beat && ends_entry), .in_ready(has_room),
        .out_data({out_profile, out_wrong_tlast, out_last, out_entry}), .out_valid, .out_ready,
        .level(unused_level)
    );
endmodule
`default_nettype wire
