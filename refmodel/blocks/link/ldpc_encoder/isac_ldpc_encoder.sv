// The encoder of the 5G LDPC code: k bits -> n bits. See docs/blocks/ldpc_encoder.md.
//
// Each layer of its schedule gives one column of parity: the last word of a row is the sum of the others.
`default_nettype none
module isac_ldpc_encoder #(
    parameter int LANES = 32,        // checks that it works on at once
    parameter int ADDRESS_W = 8,     // bits of a word's address in the memory
    parameter int FIELD_W = 8,       // bits of each number in the two ROMs of the schedule
    parameter int LAYERS = 10,       // words in the ROM of the layers
    parameter int CIRCULANTS = 67,   // words in the ROM of the circulants
    parameter int RESULT_DEPTH = 512, // words in the queue of results; a power of two that holds any frame's
    parameter int PROFILES = 1,      // codes
    parameter int PROFILE_W = 1,     // bits of a profile's number
    // A list: each profile's lifting size Z
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] LIFTING_SIZES = 32'd288,
    // A list: the lanes that each profile uses. They divide its Z
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] USED_LANES = 32'd32,
    // A list: where each profile starts in the ROM of the layers
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] FIRST_LAYERS = 32'd0,
    // A list: where each profile starts in the ROM of the circulants
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] FIRST_CIRCULANTS = 32'd0,
    // A list: the address of the first word of each profile's result
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] RESULT_STARTS = 32'd0,
    // A list: the words of each profile's result
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] RESULT_WORDS = 32'd90,
    parameter int BEAT = 8,          // items that enter or leave a column in a clock; a power of two, up to 16
    parameter int QUEUE_DEPTH = 512, // words in the queue ahead of the memory; a power of two
    parameter int FRAMES = 16,       // the most that it takes in before the first has left; a power of two
    // A list: the beats in a frame of the input, in each profile
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] IN_FRAMES = 32'd166,
    // A list: the beats in a frame of the output, in each profile
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] OUT_FRAMES = 32'd297,
    // A list: the columns of the information, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] IN_COLUMNS = 32'd10,
    // A list: the items that the input has for the same
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] IN_ITEMS = 32'd2648,
    // A list: the columns of the information that is sent and of the parity, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*2*PROFILES-1:0] OUT_COLUMNS = {32'd10, 32'd8},
    // A list: the bits that the output has of the same
    parameter logic [isac_pkg::ENTRY_W*2*PROFILES-1:0] OUT_ITEMS = {32'd2680, 32'd2072},
    parameter ROM = "rom/"           // the folder of the ROMs' files, with its last slash
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: 16 bits, the first lowest. tuser: the profile, read with a frame's first beat
    input  wire  [isac_pkg::WORD_W-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: likewise. tuser: {the profile, the input's tlast was wrong}
    output logic [isac_pkg::WORD_W-1:0] m_axis_tdata,
    output logic [PROFILE_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int ROTATION_W = $clog2(LANES + 1);
    localparam int PLACE_W = ROTATION_W + ADDRESS_W;

    generate
        if (LANES < 1) begin : check_lanes
            ERROR_LANES_must_be_at_least_1 stop ();
        end
    endgenerate

    // ---- The information's columns, in words. Zeros are the fillers.
    logic [BEAT-1:0] beat;
    logic [$clog2(isac_pkg::WORD_W):0] unused_count;
    logic unused_part;
    logic [PROFILE_W-1:0] beat_profile;
    logic beat_ends_column;
    logic beat_last;
    logic beat_valid;
    logic beat_ready;
    logic [PROFILE_W:0] tag;
    logic tag_valid;
    logic tag_ready;
    isac_ldpc_input #(
        .ITEM_W(1), .BEAT(BEAT), .PARTS(1), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .DUE(IN_FRAMES), .FRAMES(FRAMES),
        .LIFTING_SIZES(LIFTING_SIZES), .COLUMNS(IN_COLUMNS), .ITEMS(IN_ITEMS)
    ) frames_in (
        .clk, .rst, .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .out_data(beat), .out_count(unused_count), .out_part(unused_part), .out_profile(beat_profile),
        .out_ends_column(beat_ends_column), .out_last(beat_last), .out_valid(beat_valid), .out_ready(beat_ready),
        .tag, .tag_valid, .tag_ready
    );

    logic [LANES-1:0] word;
    logic [PROFILE_W-1:0] word_profile;
    logic word_last;
    logic word_valid;
    logic word_ready;
    isac_ldpc_transpose #(
        .ITEM_W(1), .BEAT(BEAT), .LANES(LANES), .DEPTH(QUEUE_DEPTH), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .LIFTING_SIZES(LIFTING_SIZES), .USED_LANES(USED_LANES)
    ) transpose (
        .clk, .rst, .in_data(beat), .in_profile(beat_profile), .in_ends_column(beat_ends_column), .in_last(beat_last),
        .in_valid(beat_valid), .in_ready(beat_ready),
        .out_data(word), .out_profile(word_profile), .out_last(word_last), .out_valid(word_valid), .out_ready(word_ready)
    );

    // ---- One pass over the layers
    logic is_working;
    logic may_begin;
    logic begins;
    always_ff @(posedge clk) may_begin <= !is_working || (may_begin && !begins);

    logic [PROFILE_W-1:0] profile;
    logic [PLACE_W-1:0] wanted_place;
    logic [1:0] wanted_ends;  // {its row, the pass}
    logic wanted_valid;
    logic unused_is_core;
    isac_ldpc_schedule #(
        .LANES(LANES), .ADDRESS_W(ADDRESS_W), .FIELD_W(FIELD_W), .LAYERS(LAYERS), .CIRCULANTS(CIRCULANTS),
        .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LIFTING_SIZES(LIFTING_SIZES), .USED_LANES(USED_LANES),
        .FIRST_LAYERS(FIRST_LAYERS), .FIRST_CIRCULANTS(FIRST_CIRCULANTS),
        .LAYERS_FILE({ROM, "ldpc_encoder_layers.mem"}), .CIRCULANTS_FILE({ROM, "ldpc_encoder_circulants.mem"})
    ) schedule (
        .clk, .rst(rst || !is_working), .profile, .may_begin, .begins,
        .address(wanted_place[0+:ADDRESS_W]), .rotation(wanted_place[ADDRESS_W+:ROTATION_W]),
        .is_core(unused_is_core), .ends_row(wanted_ends[1]), .ends_pass(wanted_ends[0]), .valid(wanted_valid)
    );

    // The parity's own word is read too, for its place alone.
    logic [LANES-1:0] known;
    logic [PLACE_W-1:0] place;
    logic ends_row;
    logic ends_pass;
    logic valid;
    logic [LANES-1:0] parity;
    always_ff @(posedge clk) parity <= valid && !ends_row ? parity ^ known : '0;

    logic [LANES-1:0] bits;
    logic [1:0] unused_marks;
    logic bits_valid;
    logic bits_ready;
    isac_ldpc_memory #(
        .ITEM_W(1), .LANES(LANES), .ADDRESS_W(ADDRESS_W), .USER_W(2), .QUEUE_DEPTH(RESULT_DEPTH),
        .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .USED_LANES(USED_LANES), .RESULT_STARTS(RESULT_STARTS),
        .RESULT_WORDS(RESULT_WORDS)
    ) memory (
        .clk, .rst, .in_data(word_ready ? word : '0),
        .in_profile(word_profile), .in_last(word_last), .in_valid(word_valid), .in_ready(word_ready),
        .is_working, .profile, .done(valid && ends_pass), .flag(1'b0),
        .wanted_place, .wanted_user(wanted_ends), .wanted_valid,
        .read_data(known), .read_place(place), .read_user({ends_row, ends_pass}), .read_valid(valid),
        .write_data(parity), .write_place(place), .write_valid(valid && ends_row),
        .out_data(bits), .out_flag(unused_marks[0]), .out_last(unused_marks[1]), .out_valid(bits_valid), .out_ready(bits_ready)
    );

    isac_ldpc_output #(
        .BEAT(BEAT), .LANES(LANES), .PARTS(2), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LIFTING_SIZES(LIFTING_SIZES),
        .USED_LANES(USED_LANES), .COLUMNS(OUT_COLUMNS), .ITEMS(OUT_ITEMS), .FRAME_LENGTHS(OUT_FRAMES)
    ) frames_out (
        .clk, .rst, .tag, .tag_valid, .tag_ready, .in_data(bits), .in_flag(1'b0), .in_valid(bits_valid), .in_ready(bits_ready),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
