// The layered decoder of the 5G LDPC code: n LLRs -> k bits. See docs/blocks/ldpc_decoder.md.
`default_nettype none
module isac_ldpc_decoder #(
    parameter int LLR_W = 8,         // bits of an LLR at the input
    parameter int LLR_SHIFT = 1,     // its low bits that a message lacks; if negative, those that a message has more
    parameter int NEGATES = 0,       // 1: a positive LLR at the input favours 1
    parameter int ENGINES = 2,       // each decodes a frame of its own
    parameter int MESSAGE_W = 6,     // bits of a message, and of an LLR from the channel
    parameter int POSTERIOR_W = 8,   // bits of a bit's sum of those
    parameter int ITERATIONS = 20,   // the most for one frame
    parameter int REACH_W = 3,       // a table of corrections has 2^REACH_W magnitudes, each with as many distances
    parameter int CORRECTION_W = 2,  // bits of a correction
    parameter int DEGREE = 10,       // the most circulants in a layer
    parameter int EDGES = 603,       // the most words that an iteration reads
    parameter int LANES = 32,        // checks that an engine works on at once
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
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] IN_FRAMES = 32'd297,
    // A list: the beats in a frame of the output, in each profile
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] OUT_FRAMES = 32'd166,
    // A list: the columns of the punctured bits, the other information and the parity, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*3*PROFILES-1:0] IN_COLUMNS = {32'd10, 32'd8, 32'd2},
    // A list: the items that the input has for the same
    parameter logic [isac_pkg::ENTRY_W*3*PROFILES-1:0] IN_ITEMS = {32'd2680, 32'd2072, 32'd0},
    // A list: the columns of the information, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] OUT_COLUMNS = 32'd10,
    // A list: the bits that the output has of the same
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] OUT_ITEMS = 32'd2648,
    parameter ROM = "rom/"           // the folder of the ROMs' files, with its last slash
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: 16 LLRs, the first lowest. tuser: the profile, read with a frame's first beat
    input  wire  [isac_pkg::WORD_W*LLR_W-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: 16 bits, the first lowest. tuser: {the profile, not valid}
    output logic [isac_pkg::WORD_W-1:0] m_axis_tdata,
    output logic [PROFILE_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int COUNT_W = $clog2(isac_pkg::WORD_W) + 1;
    localparam int NARROW_LATENCY = isac_pkg::NARROW_LATENCY;
    localparam logic [1:0] INFORMATION_PART = 2'd1;
    localparam logic [MESSAGE_W-1:0] FILLER = {1'b0, {(MESSAGE_W - 1) {1'b1}}};

    generate
        if (NEGATES != 0 && NEGATES != 1) begin : check_negates
            ERROR_NEGATES_must_be_0_or_1 stop ();
        end
    endgenerate

    // ---- The LLRs of whole columns
    logic [BEAT*LLR_W-1:0] llrs;
    logic [COUNT_W-1:0] count;
    logic [1:0] part;
    logic [PROFILE_W:0] marks;  // {the profile, it ends a column}
    logic last;
    logic valid;
    logic ce;
    logic [PROFILE_W:0] tag;
    logic tag_valid;
    logic tag_ready;
    isac_ldpc_input #(
        .ITEM_W(LLR_W), .BEAT(BEAT), .PARTS(3), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .DUE(IN_FRAMES), .FRAMES(FRAMES),
        .LIFTING_SIZES(LIFTING_SIZES), .COLUMNS(IN_COLUMNS), .ITEMS(IN_ITEMS)
    ) frames_in (
        .clk, .rst, .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .out_data(llrs), .out_count(count), .out_part(part), .out_profile(marks[1+:PROFILE_W]), .out_ends_column(marks[0]),
        .out_last(last), .out_valid(valid), .out_ready(ce), .tag, .tag_valid, .tag_ready
    );

    // ---- The same as messages. What the information's last column lacks is fillers, which are known to be 0.
    logic [BEAT*MESSAGE_W-1:0] narrowed;
    genvar i;
    generate
        for (i = 0; i < BEAT; i = i + 1) begin : item
            wire signed [LLR_W:0] llr = (LLR_W + 1)'($signed(llrs[i*LLR_W+:LLR_W]));
            wire comes_as_filler = part == INFORMATION_PART && COUNT_W'(i) >= count;
            logic signed [MESSAGE_W-1:0] channel;
            logic is_filler;
            logic unused_saturated;
            isac_narrow #(.IN_W(LLR_W + 1), .SHIFT(LLR_SHIFT), .OUT_W(MESSAGE_W)) narrow (
                .clk, .ce, .d(NEGATES != 0 ? -llr : llr), .q(channel), .saturated(unused_saturated)
            );
            isac_delay #(.DEPTH(NARROW_LATENCY)) filler_line (.clk, .ce, .d(comes_as_filler), .q(is_filler));
            assign narrowed[i*MESSAGE_W+:MESSAGE_W] = is_filler ? FILLER : channel;
        end
    endgenerate

    logic [BEAT*MESSAGE_W-1:0] beat;
    logic [PROFILE_W:0] beat_marks;
    logic beat_last;
    logic beat_valid;
    logic beat_ready;
    isac_pipe #(.LATENCY(NARROW_LATENCY), .WIDTH(BEAT * MESSAGE_W), .USER_W(PROFILE_W + 1)) pipe (
        .clk, .rst, .ce, .valid, .last, .user(marks), .result(narrowed), .raised((PROFILE_W + 1)'(0)),
        .m_axis_tdata(beat), .m_axis_tuser(beat_marks), .m_axis_tlast(beat_last), .m_axis_tvalid(beat_valid),
        .m_axis_tready(beat_ready)
    );

    // ---- In words, which wait for an engine
    logic [LANES*MESSAGE_W-1:0] word;
    logic [PROFILE_W-1:0] word_profile;
    logic word_last;
    logic word_valid;
    logic word_ready;
    isac_ldpc_transpose #(
        .ITEM_W(MESSAGE_W), .BEAT(BEAT), .LANES(LANES), .DEPTH(QUEUE_DEPTH), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .LIFTING_SIZES(LIFTING_SIZES), .USED_LANES(USED_LANES)
    ) transpose (
        .clk, .rst, .in_data(beat), .in_profile(beat_marks[1+:PROFILE_W]), .in_ends_column(beat_marks[0]), .in_last(beat_last),
        .in_valid(beat_valid), .in_ready(beat_ready),
        .out_data(word), .out_profile(word_profile), .out_last(word_last), .out_valid(word_valid), .out_ready(word_ready)
    );

    // ---- The engines
    logic [LANES*MESSAGE_W-1:0] given_data;
    logic [PROFILE_W-1:0] given_profile;
    logic given_last;
    logic [ENGINES-1:0] given_valid;
    logic [ENGINES-1:0] are_free;
    logic [ENGINES*(1+LANES)-1:0] result_data;  // of each: {it failed, the bits}
    logic [ENGINES-1:0] result_last;
    logic [ENGINES-1:0] result_valid;
    logic [ENGINES-1:0] result_ready;
    logic [LANES-1:0] bits;
    logic failed;
    logic bits_valid;
    logic bits_ready;
    isac_ldpc_dispatch #(.ENGINES(ENGINES), .FRAMES(FRAMES), .IN_W(PROFILE_W + LANES * MESSAGE_W), .OUT_W(1 + LANES)) dispatch (
        .clk, .rst, .in_data({word_profile, word}), .in_last(word_last), .in_valid(word_valid), .in_ready(word_ready),
        .given_data({given_profile, given_data}), .given_last, .given_valid, .are_free,
        .result_data, .result_last, .result_valid, .result_ready,
        .out_data({failed, bits}), .out_valid(bits_valid), .out_ready(bits_ready)
    );

    genvar e;
    generate
        for (e = 0; e < ENGINES; e = e + 1) begin : engines
            localparam int E = e;
            logic [LANES+1:0] result;  // {it is the last, it failed, the bits}
            logic has_result;
            logic has_room;
            isac_ldpc_engine #(
                .MESSAGE_W(MESSAGE_W), .POSTERIOR_W(POSTERIOR_W), .ITERATIONS(ITERATIONS), .REACH_W(REACH_W),
                .CORRECTION_W(CORRECTION_W), .DEGREE(DEGREE), .EDGES(EDGES), .LANES(LANES), .ADDRESS_W(ADDRESS_W),
                .FIELD_W(FIELD_W), .LAYERS(LAYERS), .CIRCULANTS(CIRCULANTS), .RESULT_DEPTH(RESULT_DEPTH),
                .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LIFTING_SIZES(LIFTING_SIZES), .USED_LANES(USED_LANES),
                .FIRST_LAYERS(FIRST_LAYERS), .FIRST_CIRCULANTS(FIRST_CIRCULANTS), .RESULT_STARTS(RESULT_STARTS),
                .RESULT_WORDS(RESULT_WORDS), .ROM(ROM)
            ) engine (
                .clk, .rst, .in_data(given_data), .in_profile(given_profile), .in_last(given_last), .in_valid(given_valid[E]),
                .is_free(are_free[E]),
                .out_data(result[0+:LANES]), .out_failed(result[LANES]), .out_last(result[LANES+1]), .out_valid(has_result),
                .out_ready(has_room)
            );

            // An engine may lie across the device.
            isac_skid #(.WIDTH(LANES + 2)) skid (
                .clk, .rst, .in_data(result), .in_valid(has_result), .in_ready(has_room),
                .out_data({result_last[E], result_data[E*(1+LANES)+:1+LANES]}), .out_valid(result_valid[E]),
                .out_ready(result_ready[E])
            );
        end
    endgenerate

    isac_ldpc_output #(
        .BEAT(BEAT), .LANES(LANES), .PARTS(1), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LIFTING_SIZES(LIFTING_SIZES),
        .USED_LANES(USED_LANES), .COLUMNS(OUT_COLUMNS), .ITEMS(OUT_ITEMS), .FRAME_LENGTHS(OUT_FRAMES)
    ) frames_out (
        .clk, .rst, .tag, .tag_valid, .tag_ready, .in_data(bits), .in_flag(failed), .in_valid(bits_valid), .in_ready(bits_ready),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
