# The mutants that survive the campaign of docs/mutants.md, each with its mutated line and a model's reason.
#
# equivalent: no legal parameters and no input can show a difference at a wrapper's ports.
# gap: a difference can show, or could not be ruled out, and no bench finds it. It counts against the score.

ccdm_ring-369403548f:
  line: "localparam int MAX_SHIFT = (1 << SHIFT_W) - 2;"
  gap: >-
    A shift of 15 bits needs a rare letter in a block of thousands of letters. No design of the tool has such a
    block, which would take minutes on Icarus.

ccdm_ring-0b545c4b54:
  line: "localparam int QUOTIENT_W = (PRECISION + 1) + (BOUND_W + 0);"
  equivalent: >-
    The quotient loses its top bit, and only the bits up to PRECISION + BOUND_W - 1 are read.

ccdm_ring-6eca65add5:
  line: "localparam int QUOTIENT_W = (PRECISION + 2) + (BOUND_W + 1);"
  equivalent: >-
    The quotient gains a top bit that nothing reads.

ccdm_ring-6e753a2152:
  line: "empty_s8 <= signed_width_s7[(BOUND_W)-1];"
  equivalent: >-
    Up to a block's first empty share the width lies within 2^PRECISION of zero, so the two top bits are equal.
    After it the block is invalid whatever follows.

cfar-3ad4f1d096:
  line: "isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * POWER_W), .USER_W(FLAG_W + 2), .GATHER(isac_pkg::ALL_FLAGS)) pipe ("
  equivalent: >-
    The pipe gains a top tuser bit that is zero at its inputs, and is cut off at its output.

cfar_side-3afda22d69:
  line: "if (1'b1 && starting_s0) first_sum <= gathered;"
  equivalent: >-
    In a stall `gathered` stands still, so the same sum is only kept early, and the frame before has already used
    its own.

demapper_fold-784796a1ba:
  line: "isac_delay #(.WIDTH(2 + FOLD_W), .DEPTH(LATENCY - SORTED_LATENCY)) bit2_line ("
  equivalent: >-
    The line is wider than its ports need. The extra bits are zeros at its input, and are cut off at its output.

demapper_separable-bfdf3ca00b:
  line: "localparam int RAW_W = 3 * KNOT_W;"
  equivalent: >-
    A raw LLR already fits in twice KNOT_W bits, so the further bits only repeat its sign.

dematcher-74706ac10a:
  line: "localparam int BOUND_W = PRECISION - 1;"
  equivalent: >-
    In this module BOUND_W only gives the width of unused_bounds.

dematcher-51cda6b24f:
  line: "localparam int TERM_W = PRECISION + DATA_W + 1;"
  equivalent: >-
    The term gains two top bits, which no shift of up to 15 bits reaches, and it still fits in the sum.

dematcher-c540e1c70a:
  line: "for (int a = 1; a <= LETTERS; a++) begin at_least_s6[a] <= 32'(letter_s5) >= a;"
  equivalent: >-
    The extra turn of the loop writes a bit outside the vector, which has no effect.

dematcher-33f080e8f0:
  line: "isac_delay #(.WIDTH(2), .DEPTH(DIGIT_STAGE)) first_line (.clk, .ce(read_ce), .d(read_index == 0), .q(first_s2));"
  equivalent: >-
    The line is wider than its ports need. The extra bits are zeros at its input, and are cut off at its output.

fft-92ab0f5bb8:
  line: "if (1'b1 && writing) frames[{write_bank, bin_number}] <= (2 * FFT_W)'(link_data[STAGES]);"
  equivalent: >-
    In a stall the address and the data stand still, so the same word is only written early, in the bank that is not
    being read.

fft-e3a5d7a163:
  line: "if (ce && 1'b1) frames[{write_bank, bin_number}] <= (2 * FFT_W)'(link_data[STAGES]);"
  equivalent: >-
    The extra writes go to the word that the next beat overwrites, in the bank that is not being read.

fft_butterfly-9479d666ed:
  line: "isac_delay #(.WIDTH(3 * WIDTH), .DEPTH(ALIGN_LATENCY)) beat_line (.clk, .ce, .d(turned), .q(beat_s0));"
  equivalent: >-
    The line is wider than its ports need. The extra bits are zeros at its input, and are cut off at its output.

fft_butterfly-7af9520a37:
  line: "if (1'b1 && writing_s0) words[place_s0] <= to_store_s0;"
  equivalent: >-
    In a stall the address and the data stand still, so the same word is only written early, and no clock reads the
    word that it writes.

framer-87b05d0dc1:
  line: "localparam int TURN_W = $clog2(TURNS + 0);"
  gap: >-
    It differs only for a frame of one turn, where the counter has no bits and the module does not compile. The
    framer's bench shows that, but a compile error is no kill.

matched_filter-3ea792f78a:
  line: "localparam int WEIGHTED_W = IN_W + WEIGHT_W - 1;"
  equivalent: >-
    No weight exceeds 1, so the product fits in IN_W + 16 bits, and the two bits that are lost only repeat its sign.

prefix-19bf25be39:
  line: "localparam int COUNT_W = PREFIX > 0 ? $clog2(PREFIX) : 1;"
  gap: >-
    It differs only for a prefix of one beat, where the counter has no bits and the module does not compile. The
    prefix's bench shows that, but a compile error is no kill.

spacing-4272c02e81:
  line: "wire coarse_s0 = $signed(LONG_W'(x)) > KNEE;"
  equivalent: >-
    At the knee the fine and the coarse scale give the same position.
