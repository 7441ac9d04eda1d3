# The mutants that survive the campaigns of docs/dev/mutation.md, each with its mutated line and a model's reason.
#
# equivalent: no legal parameters and no input can show a difference at a wrapper's ports.
# gap: a difference can show, or could not be ruled out, and no testbench finds it. It counts against the score.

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

ccdm_slots-18e6b2fc10:
  line: "if (1'b1) reading <= finished[read_slot];"
  equivalent: >-
    A slot stays finished for as long as it is read, and the last beat clears `reading` by a later assignment.

ccdm_slots-e7308d9089:
  line: "if (1'b1 && load_slot == SLOT_W'(s)) busy[s] <= 1'b1;"
  equivalent: >-
    The slot that is to be loaded is claimed in the first clock in which it is not busy, so it is busy in every other.

cfar-3ad4f1d096:
  line: "isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * POWER_W), .USER_W(FLAG_W + 2), .GATHER(isac_pkg::ALL_FLAGS)) pipe ("
  equivalent: >-
    The pipe gains a top tuser bit that is zero at its inputs, and is cut off at its output.

cfar-56e0ff87ee:
  line: "if (ce || starting_s0) begin sampled_factor <= factor;"
  gap: >-
    The factors are sampled three clocks later. The docs name no exact clock, so no testbench changes a factor that close
    to the end of a frame.

cfar_ordered-c281c9cb3e:
  line: ".clk, .rst(1'b0), .ce,"
  equivalent: >-
    The side's reset only empties two lines of two clocks. What outlives a reset there changes the gathered list ahead
    of the next frame's cell 0, which clears that list.

cfar_side-3afda22d69:
  line: "if (1'b1 && starting_s0) first_sum <= gathered;"
  equivalent: >-
    In a stall `gathered` stands still, so the same sum is only kept early, and the frame before has already used
    its own.

cfar_sorted_side-afc9198639:
  line: "localparam int LAST = FIRST + COUNT - 0;"
  gap: >-
    LAST serves only the check of the parameters, so the mutant does not compile for a detector without guard cells.
    A compile error is no kill.

corner_turn-d64bfa16b8:
  line: "localparam int USED_W = DEPTH >= 1 ? $clog2(DEPTH) : 1;"
  equivalent: >-
    It differs only for a last bank of one cell. A map has an even number of symbols, and so of cells.

demapper_fold-784796a1ba:
  line: "isac_delay #(.WIDTH(2 + FOLD_W), .DEPTH(LATENCY - SORTED_LATENCY)) bit2_line ("
  equivalent: >-
    The line is wider than its ports need. The extra bits are zeros at its input, and are cut off at its output.

demapper_grid-08adfab7d5:
  line: "for (a = 0; a <= 2; a++) begin : axis"
  equivalent: >-
    The third axis drives only bits outside the vector, which has no effect.

demapper_grid-6619b3fe3b:
  line: "localparam int HIGH_RIGHT = 4;"
  equivalent: >-
    The last corner moves to place 4, and nothing reads place 3.

demapper_polar-1dfd2c5162:
  line: "localparam int RADIUS_W = IN_W + 2;"
  gap: >-
    A table for the wider radius would need more knots, so with amplitude bits the core does not compile. A compile
    error is no kill.

demapper_separable_raw-c726974489:
  line: "if (AXES == 2) begin : without_q"
  equivalent: >-
    The block holds only a sink for the unused bits of Q, which drives nothing.

demapper_separable_raw-e629f9ade7:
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

dematcher-29339e3ca0:
  line: "localparam int BOUND_W = PRECISION + 2;"
  equivalent: >-
    In this module BOUND_W only gives the width of unused_bounds.

dematcher-719936f1d1:
  line: "localparam int INDEX_W = LENGTH > 1 ? $clog2(LENGTH) : 0;"
  gap: >-
    It differs only for a block of one letter, which no design of the tool has.

dematcher-ef2029ec01:
  line: "localparam int DIGIT_W = DATA_W + 2;"
  equivalent: >-
    A digit gains a second carry bit. The sum of a code word never reaches it, and any other block gives zeros.

fft_butterfly-7af9520a37:
  line: "if (1'b1 && writing_s0) words[place_s0] <= to_store_s0;"
  equivalent: >-
    In a stall the address and the data stand still, so the same word is only written early, and no clock reads the
    word that it writes.

fft_butterfly-2320e6e188:
  line: "isac_valid #(.DEPTH(ALIGN_LATENCY)) writing_line (.clk, .rst(1'b0), .ce, .d(in_valid), .q(writing_s0));"
  equivalent: >-
    The writes that outlive a reset come before the first of the next block, and that block writes each word before it
    reads it.

framer-87b05d0dc1:
  line: "localparam int TURN_W = $clog2(TURNS + 0);"
  gap: >-
    It differs only for a frame of one turn, where the counter has no bits and the module does not compile. The
    framer's testbench shows that, but a compile error is no kill.

framer-237b0ef7d4:
  line: "else if (1'b1 && s_axis_tvalid && s_axis_tlast) dropping <= 1'b0;"
  equivalent: >-
    It also clears `dropping` where that is already clear.

mapper-d11c260ac6:
  line: "isac_pipe #(.LATENCY(DATAPATH_LATENCY), .WIDTH(3 * OUT_W), .USER_W(PROFILE_W)) pipe ("
  equivalent: >-
    The pipe is wider than its ports need. The extra bits are zeros at its input, and are cut off at its output.

matcher-4dfc556773:
  line: "localparam int WORD_INDEX_W = $clog2(WORDS + 2);"
  equivalent: >-
    A word's place can gain a top bit, which is zero wherever the word is used.

node_dac-b182e6ab71:
  line: "else if (ce && valid_s0) {has_started, is_first_s0} <= {1'b0, last_s0};"
  equivalent: >-
    has_started serves only the error of a missing sample. The modulator never lets one go missing.

node_echo-fe48c5153f:
  line: "isac_delay #(.WIDTH(FLAG_W + 2 + SUBCARRIER_W), .DEPTH(REFERENCE_LATENCY)) echo_line ("
  equivalent: >-
    The line is wider than its ports need. The extra bit is zero at its input, and is cut off at its output.

node_estimates-7da452c632:
  line: "has_planned <= plans && !1'b0;"
  equivalent: >-
    The top holds this reset for three clocks at least, and no window is planned after the first of them.

node_sent-2bc6d4c46c:
  line: "out_sent <= oldest_valid ? oldest_data : '1;"
  gap: >-
    A subcarrier comes without its label only after the ADC has slipped far ahead of the DAC. The testbench checks no list
    after a slip.

pas_data-8e21a2e13a:
  line: "isac_fifo #(.WIDTH(TAG_W + 2 + WORD_W), .DEPTH(PLAIN_DEPTH)) plain ("
  equivalent: >-
    The queue is wider than its ports need. The extra bit is zero at its input, and is cut off at its output.

pas_information-8a32ddfdf7:
  line: "isac_fifo #(.WIDTH(PROFILE_W + 2 + WORD_W), .DEPTH(PLAIN_DEPTH)) plain ("
  equivalent: >-
    The queue is wider than its ports need. The extra bit is zero at its input, and is cut off at its output.

pkg-94ea5db767:
  line: "limbs = 1 + (word_w - 1) / (input_w - 1);"
  equivalent: >-
    A word that just fills a multiplier's input gets a further limb. That costs multipliers, and the product stays
    exact.

prefix-19bf25be39:
  line: "localparam int COUNT_W = PREFIX > 0 ? $clog2(PREFIX) : 1;"
  gap: >-
    It differs only for a prefix of one beat, where the counter has no bits and the module does not compile. The
    prefix's testbench shows that, but a compile error is no kill.

prefix-2a0d08263f:
  line: "localparam int COUNT_W = PREFIX > 1 ? $clog2(PREFIX) : 2;"
  equivalent: >-
    For a prefix of one beat or none, the counter gains a top bit that it never reaches while it skips.

spacing-4272c02e81:
  line: "wire coarse_s0 = $signed(LONG_W'(x)) > KNEE;"
  equivalent: >-
    At the knee the fine and the coarse scale give the same position.

spacing-f3a4bd0c38:
  line: "localparam int LONG_W = 63;"
  equivalent: >-
    The largest constant is FINE << STEP, which is under 2^59.

spacing-db18901cfb:
  line: "localparam int LONG_W = 65;"
  equivalent: >-
    The largest constant is FINE << STEP, which is under 2^59.

channel_inverter_level-1eccae180e:
  line: "isac_shift_add #(.WIDTH(LENGTH_W + 2), .BITS(LOGARITHM_W)) multiply ("
  equivalent: >-
    The multiplier is wider than its ports need. The extra bit is zero at its input, and is cut off at its output.

demapper_snr_bin-da91dccf72:
  line: "wire [31:0] used_bank_s0 = BANKS > 0 && 32'(bank_s0) < BANKS ? 32'(bank_s0) : BANKS - 1;"
  equivalent: >-
    With one bank, both arms give bank 0.

pwl-8dc4754e72:
  line: "localparam int KNOTS_W = $clog2(KNOTS + 2);"
  equivalent: >-
    The constant factor at most gains a top bit that is zero.

doppler_window-a97862e411:
  line: "if (1'b1 && writing) columns[{write_bank, write_index}] <= write_cell;"
  equivalent: >-
    In a stall the address and the data stand still, so the same word is only written early, in the bank that is not
    being read.

map_cfar_ordered-2c2cd8f3e4:
  line: "isac_valid #(.DEPTH(CODE_STAGE)) valid_line (.clk, .rst(1'b0), .ce, .d(valid_s0), .q(valid_s6));"
  equivalent: >-
    The cells that outlive a reset enter the cross ahead of the next map's first. No cell is tested until its whole
    cross is of that map, and whether one is tested is decided outside this module.

target_list_share-4b1be10f0b:
  line: "limited = 32'(drop) >= DEEPEST_DROP ? TOTAL_W'(DEEPEST_DROP + 1) : TOTAL_W'(drop) + 1'b1;"
  equivalent: >-
    At a drop of exactly DEEPEST_DROP, both arms give DEEPEST_DROP + 1.

table_dematcher-d67033dae0:
  line: "localparam int PAIR_W = LEAVES > 1 ? $clog2(LEAVES) : 2;"
  equivalent: >-
    With one leaf no node has children, so the queue of shells is never read.

table_dematcher-eef8c97d13:
  line: "is_new <= begins && !1'b0;"
  equivalent: >-
    `is_new` only loads registers that the next block loads again before it uses them.

table_dematcher-2b248bb2fb:
  line: "always_ff @(posedge clk) if (1'b1 && !is_left_child_s6) right_shells[open_pair] <= shell_s6;"
  equivalent: >-
    The open pair is not read, and the right shell is written last, in the clock that ends its turn.

table_dematcher-0fd960f425:
  line: "always_ff @(posedge clk) if (1'b1 && is_left_child_s6) left_shells[open_pair] <= shell_s6;"
  equivalent: >-
    The open pair is not read, and the left shell is written last, in the clock that closes it.

table_dematcher-db73986661:
  line: "always_ff @(posedge clk) if (valid_s6 && 1'b1) left_shells[open_pair] <= shell_s6;"
  equivalent: >-
    The right child's shell goes there too, and the left child's replaces it before the pair is read.

table_dematcher-8885d89c90:
  line: "isac_valid #(.DEPTH(ENTRY_STAGE)) valid_line_s6 (.clk, .rst(1'b0), .ce, .d(valid_s0), .q(valid_s6));"
  gap: >-
    A step from before a reset shows only if the reset lasts a clock or two, and the next block's letters come without
    a pause at once. No reset of the testbench meets that.

table_input-19c24c5cab:
  line: "localparam int DEPTH = 2 << $clog2(COUNT + 1);"
  gap: >-
    The queue takes more beats before it refuses one. The testbenches do not count how many.

table_input-c457947948:
  line: "wire profile_exists = PROFILES > 0 && 32'(s_axis_tuser) < PROFILES;"
  equivalent: >-
    With one profile, the only number that then exists is 0, which is also the last.

table_input-3cca9c0b40:
  line: "isac_fifo #(.WIDTH(PROFILE_W + 3 + ENTRY_W), .DEPTH(DEPTH)) queue ("
  equivalent: >-
    The queue gains a top bit that nothing reads.

table_matcher-a05d6105cc:
  line: "localparam int ADDRESS_W = DEPTH > 1 ? $clog2(DEPTH) : 2;"
  equivalent: >-
    With one word, the address gains a top bit that the ROM's port drops.

table_matcher-4aec410603:
  line: "if (1'b1 && ends_block_s4) is_fed <= 1'b1;"
  equivalent: >-
    While the pipeline stalls, the core is ready for a word already, and the first word that comes ends the stall.

table_matcher-eda3ff751f:
  line: "always_ff @(posedge clk) if (1'b1) pairs[next_pair] <= word_s9;"
  equivalent: >-
    The pair at `next_pair` is not read, and its true word is written last, in the clock that moves `next_pair` on.

table_matcher-9b0a339fbf:
  line: "isac_table_rom #(.WIDTH(3 * SHELL_W), .DEPTH(DEPTH), .FILE({ROM, WORDS_FILE})) words_rom ("
  equivalent: >-
    The ROM's word gains top bits that nothing reads.

table_output-7a72d253b0:
  line: "localparam int SIZE_W = $clog2(COUNT + 2);"
  equivalent: >-
    An index and the sizes gain a top bit that stays zero.
