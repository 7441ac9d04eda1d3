// The constant-composition distribution matcher (CCDM): WORDS words of data -> LENGTH letters.
// The data is one number of k bits, the index. The algorithm and its names are in docs/blocks/matcher.md.
//
// A block is loaded into a slot, circles in isac_ccdm_ring once for each letter, and is read out. Beside the ring,
// this module keeps `value`, which is where the index lies in the interval, and from it chooses each letter.
// The latency is about 12 LENGTH clocks from a block's last beat.
`default_nettype none
module isac_matcher #(
    parameter int LETTERS = 4,     // the size of the alphabet: 2, 4, 8, 16 or 32
    parameter int LENGTH = 792,    // n, the letters in a block
    parameter int PRECISION = 25,  // bits of the interval: 2 ceil(log2 n) + 3 to 31
    parameter int PROFILES = 1,    // operating points, each with a composition of its own
    parameter int PROFILE_W = 1,   // bits of a profile's number
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] KS = 1033,  // for each profile: k, the data bits of a block
    parameter ROM = "rom/",        // the folder of ccdm_reciprocal.mem and of COMPOSITION
    parameter COMPOSITION = "ccdm_composition.mem",  // the count of letter a, at profile * LETTERS + a
    parameter int WORDS = 65,      // words of data in a block; they hold the largest k, bit 0 first and lowest
    parameter int GRAY = 0,        // 1: give each letter's Gray code
    parameter int DSP_W = 18       // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is a word of data, and tuser the profile.
    input  wire  [isac_pkg::CCDM_DATA_W-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is a letter, and tuser {profile, wrong tlast}, on every beat.
    output logic [$clog2(LETTERS)-1:0] m_axis_tdata,
    output logic [PROFILE_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int SLOTS = isac_pkg::CCDM_SLOTS;
    localparam int SLOT_W = isac_pkg::CCDM_SLOT_W;
    localparam int DATA_W = isac_pkg::CCDM_DATA_W;
    localparam int SHIFT_W = isac_pkg::CCDM_SHIFT_W;
    localparam int LETTER_W = $clog2(LETTERS);
    localparam int BOUND_W = PRECISION + 1;
    localparam int INDEX_W = LENGTH > 1 ? $clog2(LENGTH) : 1;  // a letter's place in its block
    localparam int WORD_INDEX_W = $clog2(WORDS + 1);           // a word's place in its block
    localparam int UNREAD_W = WORD_INDEX_W + SHIFT_W;          // a bit's place: {its word, its place in that word}
    localparam int READ_LATENCY = 2;

    // The slots, the ring and the sizes check the other parameters.
    generate
        if (WORDS < 1) begin : check_words
            ERROR_WORDS_must_be_at_least_1_even_if_k_is_0 stop ();
        end
        if (GRAY != 0 && GRAY != 1) begin : check_gray
            ERROR_GRAY_must_be_0_or_1 stop ();
        end
    endgenerate

    // ======== The slots and the ring. Their ports say what these signals mean.
    logic loading;
    logic [SLOT_W-1:0] load_slot;
    logic [WORD_INDEX_W-1:0] load_index;
    logic [DATA_W-1:0] load_data;
    logic [PROFILE_W-1:0] load_profile;
    logic [UNREAD_W-1:0] load_k;
    logic [WORD_INDEX_W-1:0] load_used_words;

    logic [(LETTERS-1)*BOUND_W-1:0] bounds_s5;
    logic [LETTERS-1:1] at_least_s6;
    logic [UNREAD_W-1:0] unread_s6;
    logic [SLOT_W-1:0] slot_s7;
    logic active_s7;
    logic [INDEX_W-1:0] following_s7;
    logic [PRECISION-1:0] low_s7;
    logic [SLOT_W-1:0] slot_s10;
    logic finish_s10;
    logic [SHIFT_W-1:0] shift_s10;
    logic start_s11;
    logic [SLOT_W-1:0] unused_slot;
    logic [INDEX_W-1:0] unused_following;
    logic unused_empty;
    logic unused_active;
    logic [UNREAD_W-1:0] unused_unread;
    logic [PRECISION-1:0] unused_width;

    logic read_ce;
    logic reading;
    logic read_last;
    logic [SLOT_W-1:0] read_slot;
    logic [INDEX_W-1:0] read_index;
    logic [PROFILE_W-1:0] read_profile;
    logic read_wrong_tlast;

    isac_ccdm_slots #(
        .IN_W(DATA_W), .IN_COUNT(WORDS), .IN_INDEX_W(WORD_INDEX_W), .OUT_COUNT(LENGTH), .OUT_INDEX_W(INDEX_W),
        .PROFILES(PROFILES), .PROFILE_W(PROFILE_W)
    ) slots (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .loading, .load_slot, .load_index, .load_data, .load_profile,
        .ring_slot(slot_s10), .start(start_s11), .finish(finish_s10),
        .ce(read_ce), .reading, .read_last, .read_slot, .read_index, .read_profile, .read_wrong_tlast
    );
    isac_ccdm_sizes #(.PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .KS(KS), .WORDS(WORDS)) load_sizes (
        .profile(load_profile), .k(load_k), .used_words(load_used_words)
    );
    isac_ccdm_ring #(
        .LETTERS(LETTERS), .LENGTH(LENGTH), .PRECISION(PRECISION), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .ROM(ROM), .COMPOSITION(COMPOSITION), .INDEX_W(INDEX_W), .UNREAD_W(UNREAD_W), .DSP_W(DSP_W)
    ) ring (
        .clk, .rst,
        .start_s11, .start_profile(load_profile), .start_k(load_k),
        .slot_s2(unused_slot), .following_s2(unused_following), .bounds_s5, .at_least_s6, .unread_s6,
        .slot_s7, .active_s7, .following_s7, .low_s7, .empty_s8(unused_empty),
        .slot_s10, .active_s10(unused_active), .finish_s10, .unread_s10(unused_unread), .width_s10(unused_width),
        .shift_s10
    );

    // ======== Loading the index

    // Each entry is {a word, the word below it}, so that any DATA_W bits in a row take one read.
    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [2*DATA_W-1:0] pairs[0:(SLOTS<<WORD_INDEX_W)-1];
    logic [DATA_W-1:0] previous_word;

    always_ff @(posedge clk) begin
        if (loading) pairs[{load_slot, load_index}] <= {load_data, previous_word};
    end

    // The index's top three words. They hold its top PRECISION bits, however few of those the top word has.
    localparam int HEAD_W = 3 * DATA_W;
    logic [HEAD_W-1:0] head;

    // Both start from zero, because zeros stand below bit 0.
    always_ff @(posedge clk) begin
        if (rst || start_s11) begin
            previous_word <= '0;
            head <= '0;
        end else if (loading) begin
            previous_word <= load_data;
            if (load_index < load_used_words) head <= {load_data, head[HEAD_W-1:DATA_W]};
        end
    end

    // A block's first value: those top PRECISION bits.
    localparam int HEAD_SHIFT_W = $clog2(HEAD_W);
    wire [SHIFT_W-1:0] padding = -load_k[SHIFT_W-1:0];  // bits of the top word that lie above the index
    wire [HEAD_SHIFT_W-1:0] head_shift = HEAD_SHIFT_W'(HEAD_W - PRECISION) - HEAD_SHIFT_W'(padding);
    logic [PRECISION-1:0] start_value;
    always_ff @(posedge clk) begin
        start_value <= PRECISION'(head >> head_shift);
    end

    // ======== Beside the ring, in its stages: the value and the letter
    wire ce = 1'b1;  // the ring never stalls

    logic [PRECISION-1:0] value_s0;
    logic [PRECISION-1:0] value_s5;
    logic [PRECISION-1:0] value_s7;
    isac_delay #(.WIDTH(PRECISION), .DEPTH(5 - 0)) value_line_s5 (.clk, .ce, .d(value_s0), .q(value_s5));
    isac_delay #(.WIDTH(PRECISION), .DEPTH(7 - 5)) value_line_s7 (.clk, .ce, .d(value_s5), .q(value_s7));

    // ---- Stage 6: the letter is the largest whose bound the value has reached
    always_ff @(posedge clk) begin
        for (int a = 1; a < LETTERS; a++) begin
            at_least_s6[a] <= bounds_s5[(a-1)*BOUND_W+:BOUND_W] <= {1'b0, value_s5};
        end
    end

    function automatic logic [LETTER_W-1:0] largest(input logic [LETTERS-1:1] at_least);
        largest = '0;
        for (int a = 1; a < LETTERS; a++) begin
            if (at_least[a]) largest = LETTER_W'(a);
        end
    endfunction

    // ---- Stage 7: the letter's number. It is stored by how many letters follow it.
    logic [LETTER_W-1:0] letter_s7;
    always_ff @(posedge clk) begin
        letter_s7 <= largest(at_least_s6);
    end

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [LETTER_W-1:0] letters[0:(SLOTS<<INDEX_W)-1];
    always_ff @(posedge clk) begin
        if (active_s7) letters[{slot_s7, following_s7}] <= letter_s7;
    end

    // ---- Stage 7 too: the bit of the index at which the value ends. It is negative once the whole index is in.
    logic [UNREAD_W:0] position_s7;
    always_ff @(posedge clk) begin
        position_s7 <= {1'b0, unread_s6} - (UNREAD_W + 1)'(PRECISION);
    end

    wire spent_s7 = position_s7[UNREAD_W];
    wire [WORD_INDEX_W-1:0] word_index_s7 = position_s7[SHIFT_W+:WORD_INDEX_W];
    wire [SHIFT_W-1:0] offset_s7 = position_s7[0+:SHIFT_W];
    logic spent_s9;
    logic [SHIFT_W-1:0] offset_s9;
    isac_delay #(.WIDTH(1), .DEPTH(9 - 7)) spent_line_s9 (.clk, .ce, .d(spent_s7), .q(spent_s9));
    isac_delay #(.WIDTH(SHIFT_W), .DEPTH(9 - 7)) offset_line_s9 (.clk, .ce, .d(offset_s7), .q(offset_s9));

    // ---- Stage 8: where the value lies in the letter's share; and read the words at that bit of the index
    logic [PRECISION-1:0] rest_s8;
    always_ff @(posedge clk) begin
        rest_s8 <= value_s7 - low_s7;
    end

    logic [2*DATA_W-1:0] pair_s8;
    always_ff @(posedge clk) begin
        pair_s8 <= pairs[{slot_s7, word_index_s7}];
    end

    logic [2*DATA_W-1:0] pair_s9;
    logic [PRECISION-1:0] rest_s10;
    isac_delay #(.WIDTH(2 * DATA_W), .DEPTH(9 - 8)) pair_line_s9 (.clk, .ce, .d(pair_s8), .q(pair_s9));
    isac_delay #(.WIDTH(PRECISION), .DEPTH(10 - 8)) rest_line_s10 (.clk, .ce, .d(rest_s8), .q(rest_s10));

    // ---- Stage 10: the index's next DATA_W bits
    logic [DATA_W-1:0] fresh_s10;
    always_ff @(posedge clk) begin
        fresh_s10 <= spent_s9 ? '0 : DATA_W'(pair_s9 >> offset_s9);
    end

    // ---- Stage 11: shift the first of them in
    logic [PRECISION-1:0] next_value_s11;
    always_ff @(posedge clk) begin
        next_value_s11 <= PRECISION'(({rest_s10, fresh_s10} << shift_s10) >> DATA_W);
    end

    // ---- Stage 0: the next step, or a new block's first
    always_ff @(posedge clk) begin
        value_s0 <= start_s11 ? start_value : next_value_s11;
    end

    // ======== Reading the letters. These stages count from the read address.

    // ---- Stage 1: read
    wire [INDEX_W-1:0] read_following = INDEX_W'(LENGTH - 1) - read_index;
    logic [LETTER_W-1:0] read_letter_s1;
    always_ff @(posedge clk) begin
        if (read_ce) read_letter_s1 <= letters[{read_slot, read_following}];
    end

    // ---- Stage 2: the letter, or its Gray code
    wire [LETTER_W-1:0] halved_s1 = LETTER_W'({1'b0, read_letter_s1} >> 1);  // padded, since a letter may be one bit
    logic [LETTER_W-1:0] code_s2;
    always_ff @(posedge clk) begin
        if (read_ce) code_s2 <= GRAY != 0 ? read_letter_s1 ^ halved_s1 : read_letter_s1;
    end

    isac_pipe #(.LATENCY(READ_LATENCY), .WIDTH(LETTER_W), .USER_W(PROFILE_W + 1)) pipe (
        .clk, .rst, .ce(read_ce),
        .valid(reading), .last(read_last), .user({read_profile, read_wrong_tlast}),
        .result(code_s2), .raised((PROFILE_W + 1)'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
