// A core's input: frames of words of 16 items -> whole columns, in beats of BEAT items. Zeros stand for the items that a
// column lacks. Beside those it queues each frame's profile and whether its length was wrong, for the core's output.
`default_nettype none
module isac_ldpc_input #(
    parameter int ITEM_W = 1,     // bits of an item: 1 for a bit, and more for an LLR
    parameter int BEAT = 8,       // items in a beat of the output, 1 to 16
    parameter int PARTS = 1,      // of a frame, as isac_ldpc_beats has them
    parameter int PROFILES = 1,   // codes
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int FRAMES = 4,     // the most that the core takes in before the first has left; a power of two
    // A list: the words that a frame should come with, in each profile
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] DUE = 32'd166,
    // A list: each profile's Z
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] LIFTING_SIZES = 32'd288,
    // A list: the columns of each part, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] COLUMNS = 32'd10,
    // Likewise, its items
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] ITEMS = 32'd2648
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [isac_pkg::WORD_W*ITEM_W-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [BEAT*ITEM_W-1:0] out_data,
    output logic [$clog2(isac_pkg::WORD_W):0] out_count,  // the items that came from the input
    output logic [$clog2(PARTS+1)-1:0] out_part,
    output logic [PROFILE_W-1:0] out_profile,
    output logic out_ends_column,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready,
    output logic [PROFILE_W:0] tag,  // {the length was wrong, the profile}
    output logic tag_valid,
    input  wire  tag_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int COUNT_W = $clog2(WORD_W) + 1;
    localparam int PART_W = $clog2(PARTS + 1);

    function automatic logic [ENTRY_W*PROFILES-1:0] used_words(input int in_a_word);
        int items;
        for (int p = 0; p < PROFILES; p++) begin
            items = 0;
            for (int e = p * PARTS; e < (p + 1) * PARTS; e++) items = items + ITEMS[ENTRY_W*e+:ENTRY_W];
            used_words[ENTRY_W*p+:ENTRY_W] = (items + in_a_word - 1) / in_a_word;
        end
    endfunction

    // ---- The words that the frame's profile uses
    logic [WORD_W*ITEM_W-1:0] word;
    logic [PROFILE_W-1:0] word_profile;
    logic unused_word_last;
    logic word_valid;
    logic word_ready;
    logic takes;
    logic has_place;
    logic ended;
    logic [PROFILE_W:0] ended_tag;
    assign s_axis_tready = takes && !rst;
    isac_resize #(
        .WIDTH(WORD_W * ITEM_W), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(PROFILE_W), .DUE(DUE),
        .LENGTHS(used_words(WORD_W))
    ) resize (
        .clk, .rst, .may_start(has_place),
        .in_data(s_axis_tdata), .in_tag(s_axis_tuser), .in_last(s_axis_tlast), .in_valid(s_axis_tvalid), .in_ready(takes),
        .ended, .was_wrong(ended_tag[PROFILE_W]), .tag(ended_tag[0+:PROFILE_W]),
        .out_data(word), .out_tag(word_profile), .out_last(unused_word_last), .out_valid(word_valid), .out_ready(word_ready)
    );

    logic [$clog2(FRAMES):0] unused_level;
    isac_fifo #(.WIDTH(PROFILE_W + 1), .DEPTH(FRAMES)) tags (
        .clk, .rst, .in_data(ended_tag), .in_valid(ended), .in_ready(has_place),
        .out_data(tag), .out_valid(tag_valid), .out_ready(tag_ready), .level(unused_level)
    );

    // ---- Their items
    logic is_busy;
    logic done;
    logic [PROFILE_W-1:0] profile;
    wire starts = !is_busy && word_valid;
    always_ff @(posedge clk) begin
        if (rst || done) is_busy <= 1'b0;
        else if (starts) is_busy <= 1'b1;
        if (!is_busy) profile <= word_profile;
    end

    logic step;
    logic [COUNT_W-1:0] count;
    logic [PART_W-1:0] part;
    logic ends_column;
    logic ends_frame;
    logic valid;
    isac_ldpc_beats #(
        .BEAT(BEAT), .PARTS(PARTS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LIFTING_SIZES(LIFTING_SIZES),
        .COLUMNS(COLUMNS), .ITEMS(ITEMS)
    ) beats (.clk, .rst, .starts, .profile, .step, .count, .part, .ends_column, .ends_frame, .valid);

    isac_take #(.ITEM_W(ITEM_W), .OUT_ITEMS(BEAT), .USER_W(COUNT_W + PART_W + PROFILE_W + 1)) take (
        .clk, .rst, .count, .user({count, part, profile, ends_column}), .last(ends_frame), .ends_frame, .valid, .step, .done,
        .in_data(word), .in_valid(word_valid), .in_ready(word_ready),
        .out_data, .out_user({out_count, out_part, out_profile, out_ends_column}), .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
