// The inverse of isac_matcher: LENGTH letters -> WORDS words of data.
// The data is one number of k bits, the index. The algorithm and its names are in docs/blocks/matcher.md.
//
// A block is loaded into a slot, circles in isac_ccdm_ring once for each letter, and is read out. Beside the ring,
// this module adds up low * 2^(unread - PRECISION) over the letters. The index is that sum, rounded up.
// The latency is about 12 LENGTH clocks from a block's last beat.
`default_nettype none
module isac_dematcher #(
    parameter int LETTERS = 4,     // the size of the alphabet: 2, 4, 8, 16 or 32
    parameter int LENGTH = 792,    // n, the letters in a block
    parameter int PRECISION = 25,  // bits of the interval: 2 ceil(log2 n) + 3 to 31
    parameter int PROFILES = 1,    // operating points, each with a composition of its own
    parameter int PROFILE_W = 1,   // bits of a profile's number
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] KS = 1033,  // for each profile: k, the data bits of a block
    parameter ROM = "rom/",        // the folder of ccdm_reciprocal.mem and of COMPOSITION
    parameter COMPOSITION = "ccdm_composition.mem",  // the count of letter a, at profile * LETTERS + a
    parameter int WORDS = 65,      // words of data in a block; they hold the largest k, bit 0 first and lowest
    parameter int GRAY = 0,        // 1: take each letter's Gray code
    parameter int DSP_W = 18       // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is a letter, and tuser the profile.
    input  wire  [$clog2(LETTERS)-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is a word of data, and tuser {profile, not valid}, on every beat. A block that is not valid gives zeros.
    output logic [isac_pkg::CCDM_DATA_W-1:0] m_axis_tdata,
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
    localparam int DIGIT_STAGE = 2;                            // of the reading
    localparam int READ_LATENCY = DIGIT_STAGE + 1;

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
    logic [INDEX_W-1:0] load_index;
    logic [LETTER_W-1:0] load_data;
    logic [PROFILE_W-1:0] load_profile;
    logic [UNREAD_W-1:0] load_k;
    logic [WORD_INDEX_W-1:0] unused_words;

    logic [SLOT_W-1:0] slot_s2;
    logic [INDEX_W-1:0] following_s2;
    logic [LETTERS-1:1] at_least_s6;
    logic [UNREAD_W-1:0] unread_s6;
    logic [PRECISION-1:0] low_s7;
    logic empty_s8;
    logic [SLOT_W-1:0] slot_s10;
    logic active_s10;
    logic finish_s10;
    logic [UNREAD_W-1:0] unread_s10;
    logic [PRECISION-1:0] width_s10;
    logic [SHIFT_W-1:0] shift_s10;
    logic start_s11;
    logic [(LETTERS-1)*BOUND_W-1:0] unused_bounds;
    logic [SLOT_W-1:0] unused_slot;
    logic unused_active;
    logic [INDEX_W-1:0] unused_following;

    logic read_ce;
    logic reading;
    logic read_last;
    logic [SLOT_W-1:0] read_slot;
    logic [WORD_INDEX_W-1:0] read_index;
    logic [PROFILE_W-1:0] read_profile;
    logic read_wrong_tlast;
    logic [WORD_INDEX_W-1:0] read_used_words;
    logic [UNREAD_W-1:0] unused_k;

    isac_ccdm_slots #(
        .IN_W(LETTER_W), .IN_COUNT(LENGTH), .IN_INDEX_W(INDEX_W), .OUT_COUNT(WORDS), .OUT_INDEX_W(WORD_INDEX_W),
        .PROFILES(PROFILES), .PROFILE_W(PROFILE_W)
    ) slots (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .loading, .load_slot, .load_index, .load_data, .load_profile,
        .ring_slot(slot_s10), .start(start_s11), .finish(finish_s10),
        .ce(read_ce), .reading, .read_last, .read_slot, .read_index, .read_profile, .read_wrong_tlast
    );
    isac_ccdm_sizes #(.PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .KS(KS), .WORDS(WORDS)) load_sizes (
        .profile(load_profile), .k(load_k), .used_words(unused_words)
    );
    isac_ccdm_sizes #(.PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .KS(KS), .WORDS(WORDS)) read_sizes (
        .profile(read_profile), .k(unused_k), .used_words(read_used_words)
    );
    isac_ccdm_ring #(
        .LETTERS(LETTERS), .LENGTH(LENGTH), .PRECISION(PRECISION), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .ROM(ROM), .COMPOSITION(COMPOSITION), .INDEX_W(INDEX_W), .UNREAD_W(UNREAD_W), .DSP_W(DSP_W)
    ) ring (
        .clk, .rst,
        .start_s11, .start_profile(load_profile), .start_k(load_k),
        .slot_s2, .following_s2, .bounds_s5(unused_bounds), .at_least_s6, .unread_s6,
        .slot_s7(unused_slot), .active_s7(unused_active), .following_s7(unused_following), .low_s7, .empty_s8,
        .slot_s10, .active_s10, .finish_s10, .unread_s10, .width_s10, .shift_s10
    );

    // ======== Loading the letters, each by how many follow it

    // A bit of a letter is the XOR of its Gray code's bits from there up.
    logic [LETTER_W-1:0] load_letter;
    genvar b;
    generate
        for (b = 0; b < LETTER_W; b = b + 1) begin : from_gray
            assign load_letter[b] = GRAY != 0 ? ^load_data[LETTER_W-1:b] : load_data[b];
        end
    endgenerate

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [LETTER_W-1:0] letters[0:(SLOTS<<INDEX_W)-1];
    wire [INDEX_W-1:0] load_following = INDEX_W'(LENGTH - 1) - load_index;
    always_ff @(posedge clk) begin
        if (loading) letters[{load_slot, load_following}] <= load_letter;
    end

    // ======== Beside the ring, in its stages: the letter and the sum
    //
    // The sum has k bits, but a step changes only those near bit `unread`. So only a window of it circles:
    //
    //     | carry | the word in which bit `unread` lies | PRECISION bits below it |
    //     |<-------------- digit ---------------------->|<------- fraction ------>|
    //
    // Each digit is stored with its carry, and the carries are settled as the words leave, lowest first.
    localparam int DIGIT_W = DATA_W + 1;
    localparam int SUM_W = DIGIT_W + PRECISION;
    localparam int TERM_W = PRECISION + DATA_W - 1;

    wire ce = 1'b1;  // the ring never stalls

    logic [SUM_W-1:0] sum_s0;
    logic [SUM_W-1:0] sum_s8;
    logic impossible_s0;  // some letter so far had no share of the interval
    logic impossible_s8;
    wire [SHIFT_W-1:0] offset_s6 = unread_s6[0+:SHIFT_W];  // the place of bit `unread` in its word
    wire unused_word_index = ^unread_s6[SHIFT_W+:WORD_INDEX_W];
    logic [SHIFT_W-1:0] offset_s7;
    isac_delay #(.WIDTH(SUM_W), .DEPTH(8 - 0)) sum_line_s8 (.clk, .ce, .d(sum_s0), .q(sum_s8));
    isac_delay #(.WIDTH(1), .DEPTH(8 - 0)) impossible_line_s8 (.clk, .ce, .d(impossible_s0), .q(impossible_s8));
    isac_delay #(.WIDTH(SHIFT_W), .DEPTH(7 - 6)) offset_line_s7 (.clk, .ce, .d(offset_s6), .q(offset_s7));

    // ---- Stage 3: read the letter
    logic [LETTER_W-1:0] letter_s3;
    always_ff @(posedge clk) begin
        letter_s3 <= letters[{slot_s2, following_s2}];
    end

    logic [LETTER_W-1:0] letter_s5;
    isac_delay #(.WIDTH(LETTER_W), .DEPTH(5 - 3)) letter_line_s5 (.clk, .ce, .d(letter_s3), .q(letter_s5));

    // ---- Stage 6: name it to the ring
    always_ff @(posedge clk) begin
        for (int a = 1; a < LETTERS; a++) begin
            at_least_s6[a] <= 32'(letter_s5) >= a;
        end
    end

    // ---- Stage 8: low * 2^(unread - PRECISION), in the window
    logic [TERM_W-1:0] term_s8;
    always_ff @(posedge clk) begin
        term_s8 <= TERM_W'(low_s7) << offset_s7;
    end

    // ---- Stage 9: add it
    logic [SUM_W-1:0] sum_s9;
    logic impossible_s9;
    always_ff @(posedge clk) begin
        sum_s9 <= sum_s8 + SUM_W'(term_s8);
        impossible_s9 <= impossible_s8 || empty_s8;
    end

    logic [SUM_W-1:0] sum_s10;
    logic impossible_s11;
    isac_delay #(.WIDTH(SUM_W), .DEPTH(10 - 9)) sum_line_s10 (.clk, .ce, .d(sum_s9), .q(sum_s10));
    isac_delay #(.WIDTH(1), .DEPTH(11 - 9)) impossible_line_s11 (.clk, .ce, .d(impossible_s9), .q(impossible_s11));

    // ---- Stage 11: store the digit. If the shift takes `unread` into the word below, the window follows it.
    wire [WORD_INDEX_W-1:0] word_index_s10 = unread_s10[SHIFT_W+:WORD_INDEX_W];
    wire [SHIFT_W-1:0] offset_s10 = unread_s10[0+:SHIFT_W];
    wire [DIGIT_W-1:0] digit_s10 = sum_s10[PRECISION+:DIGIT_W];
    wire [PRECISION-1:0] fraction_s10 = sum_s10[0+:PRECISION];

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [DIGIT_W-1:0] digits[0:(SLOTS<<WORD_INDEX_W)-1];
    always_ff @(posedge clk) begin
        if (active_s10) digits[{slot_s10, word_index_s10}] <= digit_s10;
    end

    logic [SUM_W-1:0] next_sum_s11;
    always_ff @(posedge clk) begin
        next_sum_s11 <= shift_s10 > offset_s10 ? SUM_W'(fraction_s10) << DATA_W : sum_s10;
    end

    // ---- Stage 0: the next step, or a new block's first
    always_ff @(posedge clk) begin
        sum_s0 <= start_s11 ? '0 : next_sum_s11;
        impossible_s0 <= start_s11 ? 1'b0 : impossible_s11;
    end

    // ======== The verdict on a block, at its last letter. By then `unread` is 0, so the fraction is the whole sum's.

    // ---- Stage 11: rounding up adds 2^PRECISION - excess, which is ~excess + 1. That must not pass the last width.
    wire [PRECISION-1:0] excess_s10 = fraction_s10;  // of the sum over a whole index
    logic [SLOT_W-1:0] slot_s11;
    logic finish_s11;
    logic round_up_s11;
    logic in_interval_s11;
    always_ff @(posedge clk) begin
        slot_s11 <= slot_s10;
        finish_s11 <= finish_s10;
        round_up_s11 <= excess_s10 != 0;
        in_interval_s11 <= ~excess_s10 < width_s10;
    end

    // ---- For each slot, until it is read
    logic rounds_up[0:SLOTS-1];
    logic is_code_word[0:SLOTS-1];
    always_ff @(posedge clk) begin
        if (finish_s11) begin
            rounds_up[slot_s11] <= round_up_s11;
            is_code_word[slot_s11] <= !impossible_s11 && (!round_up_s11 || in_interval_s11);
        end
    end

    // ======== Reading the words. These stages count from the read address.
    wire read_valid = is_code_word[read_slot] && !read_wrong_tlast;
    wire read_wanted = read_valid && read_index < read_used_words;  // any other word is zero
    logic reading_s2;
    logic first_s2;
    logic round_up_s2;
    logic wanted_s2;
    isac_delay #(.WIDTH(1), .DEPTH(DIGIT_STAGE)) reading_line (.clk, .ce(read_ce), .d(reading), .q(reading_s2));
    isac_delay #(.WIDTH(1), .DEPTH(DIGIT_STAGE)) first_line (.clk, .ce(read_ce), .d(read_index == 0), .q(first_s2));
    isac_delay #(.WIDTH(1), .DEPTH(DIGIT_STAGE)) wanted_line (.clk, .ce(read_ce), .d(read_wanted), .q(wanted_s2));
    isac_delay #(.WIDTH(1), .DEPTH(DIGIT_STAGE)) round_up_line (
        .clk, .ce(read_ce), .d(rounds_up[read_slot]), .q(round_up_s2)
    );

    // ---- Stage 1: read the digit
    logic [DIGIT_W-1:0] read_digit_s1;
    always_ff @(posedge clk) begin
        if (read_ce) read_digit_s1 <= digits[{read_slot, read_index}];
    end

    // ---- Stage 2: a register behind the block RAM
    logic [DIGIT_W-1:0] read_digit_s2;
    always_ff @(posedge clk) begin
        if (read_ce) read_digit_s2 <= read_digit_s1;
    end

    // ---- Stage 3: add the carry of the word before. The rounding is the carry into the first word.
    localparam int CARRY_W = 2;  // the digit's own, and that of this addition
    localparam int SETTLED_W = CARRY_W + DATA_W;
    logic [SETTLED_W-1:0] settled_s3;
    wire [DATA_W-1:0] word_s3 = settled_s3[0+:DATA_W];
    wire [CARRY_W-1:0] carry_s2 = first_s2 ? CARRY_W'(round_up_s2) : settled_s3[DATA_W+:CARRY_W];
    always_ff @(posedge clk) begin
        if (read_ce && reading_s2) settled_s3 <= wanted_s2 ? SETTLED_W'(read_digit_s2) + SETTLED_W'(carry_s2) : '0;
    end

    isac_pipe #(.LATENCY(READ_LATENCY), .WIDTH(DATA_W), .USER_W(PROFILE_W + 1)) pipe (
        .clk, .rst, .ce(read_ce),
        .valid(reading), .last(read_last), .user({read_profile, !read_valid}),
        .result(word_s3), .raised((PROFILE_W + 1)'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
