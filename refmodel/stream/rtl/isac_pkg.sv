// Constants that several modules must agree on.
package isac_pkg;
    // No core uses all of them.
    // verilator lint_off UNUSEDPARAM

    // Clocks from a helper's input to its output: X_LATENCY is that of isac_x. A module that keeps a signal beside a
    // helper delays it by these. A helper whose stages differ from its number here stops elaboration.
    localparam int LERP_LATENCY = 3;
    localparam int LOG_CODE_LATENCY = 2;
    localparam int MAGNITUDE_LATENCY = 1;
    localparam int MULTIPLY_LATENCY = 2;
    localparam int ROUND_LATENCY = 1;
    localparam int SCALE_LATENCY = 1;
    localparam int SPACING_LATENCY = 1;

    // Likewise for the modules that are built from those.
    localparam int NARROW_LATENCY = ROUND_LATENCY + 1;                // 1: saturate
    localparam int COMPLEX_MULTIPLY_LATENCY = MULTIPLY_LATENCY + 1;   // the products, then their sums
    localparam int COMPLEX_NARROW_LATENCY = NARROW_LATENCY;
    localparam int FFT_PRODUCT_LATENCY = COMPLEX_MULTIPLY_LATENCY + 1;  // 1: the inputs
    localparam int POWER_LATENCY = MULTIPLY_LATENCY + NARROW_LATENCY + 2;  // 2: the inputs, the sum
    localparam int MAP_CFAR_BOUND_LATENCY = MULTIPLY_LATENCY + 2;     // 2: round, then saturate
    localparam int PWL_LATENCY = SPACING_LATENCY + 2 + LERP_LATENCY;  // 2: the address, then the ROM
    localparam int DEMAPPER_TURN_LATENCY = SCALE_LATENCY + 2;         // 2: the sums, then the magnitude
    localparam int DEMAPPER_SCALE_LATENCY = NARROW_LATENCY + 3;       // 3: the excess, the product, the sum

    // Parts of the latencies that depend on a parameter.
    localparam int CORDIC_OUTPUT_LATENCY = 1;                 // isac_cordic, after one clock for each step
    localparam int FOLD_SORT_LATENCY = 2;                     // isac_demapper_fold, before its turns
    localparam int FOLD_PROJECT_LATENCY = SCALE_LATENCY + 1;  // isac_demapper_fold, after its turns
    localparam int SNR_BIN_LATENCY = 2;                        // isac_demapper_snr_bin, at least, with an SNR input

    // The bits of a multiplier's narrower input, in every family of FPGAs. Its wider one has the parameter DSP_W.
    localparam int DSP_NARROW_W = 18;

    // A demapper's table that multiplies another spans -4 to 4: these are the bits before its point, with the sign.
    localparam int GAIN_WHOLE_BITS = 3;

    // The bits of a number of label bits, which is at most 12.
    localparam int LABEL_BITS_W = 4;

    // An SNR code counts quarters of a dB from -24 dB. Code 0 stands for no signal at all.
    localparam int SNR_CODE_W = 8;
    localparam int SNR_CODE_OF_0_DB = 96;

    // The bits behind a power's leading one in its code from isac_log_code.
    localparam int CODE_FRAC = 7;

    // The variants of a CFAR, by what its level is.
    localparam int CELL_AVERAGING = 0;     // lead + lag
    localparam int GREATEST_OF = 1;        // max(lead, lag)
    localparam int SMALLEST_OF = 2;        // min(lead, lag)
    localparam int ORDERED_STATISTIC = 3;  // the reference cell of a given rank

    // The flags of a frame, as masks of tuser.
    localparam int FLAG_W = 2;
    localparam logic [FLAG_W-1:0] WRONG_TLAST = 2'b01;
    localparam logic [FLAG_W-1:0] SATURATED = 2'b10;
    localparam int ALL_FLAGS = (1 << FLAG_W) - 1;

    // A list parameter holds one number for each stage, table or profile: entry i is LIST[ENTRY_W*i+:ENTRY_W].
    localparam int ENTRY_W = 32;

    // The bits, or the LLRs, in a word of the node's streams and of the table matcher's.
    localparam int WORD_W = 16;

    // The CCDM. One step of its algorithm takes CCDM_SLOTS clocks, so that many blocks are under way at once.
    localparam int CCDM_SLOTS = 12;
    localparam int CCDM_SLOT_W = $clog2(CCDM_SLOTS);
    localparam int CCDM_DATA_W = 16;                    // bits in a word of data
    localparam int CCDM_SHIFT_W = $clog2(CCDM_DATA_W);  // a step consumes less than one word

    // The table matcher. Each word of a table is two shells, and each step takes some data bits.
    localparam int TABLE_SHELL_W = 6;                         // bits of a shell's number
    localparam int TABLE_DATA_W = 7;                          // the most data bits in a step
    localparam int TABLE_COUNT_W = $clog2(TABLE_DATA_W + 1);  // bits of their count

    // The LDPC cores. Their schedules are worked out for these latencies, so refmodel/blocks/link/ldpc*/ has them too.
    localparam int LDPC_ROTATOR_LATENCY = 3;
    localparam int LDPC_READ_LATENCY = 7;  // the address, the RAM, its register, the rotation's amount, and the rotator
    localparam int LDPC_MAGNITUDES_LATENCY = 4;

    // For the number in a file's name: the character of digit i is DIGITS[8*i+:8].
    localparam logic [8*10-1:0] DIGITS = "9876543210";

    // verilator lint_on UNUSEDPARAM

    // Into how many limbs a signed word is cut for a multiplier's input of `input_w` bits. Each limb has a sign.
    function automatic int limbs(input int word_w, input int input_w);
        limbs = 1 + (word_w - 2) / (input_w - 1);
    endfunction

    // How many multipliers of `dsp_w` x DSP_NARROW_W bits a product takes, with either factor on the wider input.
    function automatic int multipliers(input int a_w, input int b_w, input int dsp_w);
        int with_a_wide;
        int with_b_wide;
        with_a_wide = limbs(a_w, dsp_w) * limbs(b_w, DSP_NARROW_W);
        with_b_wide = limbs(a_w, DSP_NARROW_W) * limbs(b_w, dsp_w);
        multipliers = with_a_wide < with_b_wide ? with_a_wide : with_b_wide;
    endfunction

    // Of isac_demapper_folded_raw, and of isac_demapper_separable_raw. The first three phase bits need no turn.
    function automatic int folded_raw_latency(input int phase_bits);
        folded_raw_latency = FOLD_SORT_LATENCY + PWL_LATENCY + 1;  // 1: the product
        if (phase_bits > 2) begin
            folded_raw_latency = folded_raw_latency + (phase_bits - 3) * DEMAPPER_TURN_LATENCY + FOLD_PROJECT_LATENCY;
        end
    endfunction

    function automatic int separable_raw_latency(input int snr_w);
        separable_raw_latency = (snr_w > 0 ? SNR_BIN_LATENCY : MAGNITUDE_LATENCY) + PWL_LATENCY;
    endfunction

    // The seed of the node's next block. By xorshift, it runs through every word but 0.
    function automatic logic [WORD_W-1:0] next_seed(input logic [WORD_W-1:0] seed);
        next_seed = seed ^ (seed << 7);
        next_seed = next_seed ^ (next_seed >> 9);
        next_seed = next_seed ^ (next_seed << 8);
    endfunction

    // A block's mark is its seed, XORed with this key of its profile. A design has at most 16.
    function automatic logic [WORD_W-1:0] mark_key(input int profile);
        mark_key = '0;
        for (int p = 0; p < 16; p++) if (profile == p) mark_key = WORD_W'('h9e37 * (2 * p + 1));
    endfunction
endpackage
