// The inverse of isac_table_matcher: LEAVES * LEAF_LETTERS letters -> WORDS words of data.
// The algorithm and its names are in docs/blocks/table_matcher.md.
//
// It takes the matcher's steps in reverse, one a clock, and so finds the data from its highest bit down. Each node's
// shell waits in a queue for its parent.
`default_nettype none
module isac_table_dematcher #(
    parameter int LETTERS = 4,        // the size of the alphabet: a power of two, 2 to 64
    parameter int LEAF_LETTERS = 3,   // the letters that a leaf takes
    parameter int LEAVES = 66,        // the leaves of the tree
    parameter int TABLES = 8,         // the tables of one profile
    parameter int PROFILES = 1,       // operating points, each with tables of its own
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] KS = 252,  // for each profile: k, the data bits of a block
    parameter int DEPTH = 4096,       // the entries of all tables
    parameter ROM = "rom/",           // the folder of these three files
    parameter STEPS_FILE = "matcher_steps.mem",        // the table of each node
    parameter ROWS_FILE = "dematcher_rows.mem",        // {start, length}, at {profile, table, a word's upper half}
    parameter ENTRIES_FILE = "dematcher_entries.mem",  // {sent, count, shell, data}, at start + its lower half
    parameter int WORDS = 16,         // words of data in a block; they hold the largest k, bit 0 first and lowest
    parameter int GRAY = 0            // 1: take each letter's Gray code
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
    output logic [isac_pkg::WORD_W-1:0] m_axis_tdata,
    output logic [PROFILE_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int SHELL_W = isac_pkg::TABLE_SHELL_W;
    localparam int DATA_W = isac_pkg::TABLE_DATA_W;
    localparam int COUNT_W = isac_pkg::TABLE_COUNT_W;
    localparam int LETTER_W = $clog2(LETTERS);
    localparam int LEAF_W = LEAF_LETTERS * LETTER_W;
    localparam int TABLE_W = TABLES > 1 ? $clog2(TABLES) : 1;
    localparam int ROWS = PROFILES << (TABLE_W + SHELL_W);
    localparam int ADDRESS_W = $clog2(DEPTH);
    localparam int PAIR_W = LEAVES > 1 ? $clog2(LEAVES) : 1;  // the number of a pair of shells in the queue
    localparam int PLACE_W = $clog2(WORD_W);                  // a bit's place in a word of data
    localparam int SIZE_W = $clog2(WORDS + 1);                // a number of such words
    localparam int ENTRY_STAGE = 6;
    localparam int LAST_STAGE = 8;
    localparam logic [ADDRESS_W-1:0] NEVER_SENT = '0;  // the address of an entry that is all zero

    // The input, the steps and the sizes check the other parameters.
    generate
        if (LETTERS < 2 || LETTERS != 1 << LETTER_W || LEAF_W > 2 * SHELL_W) begin : check_letters
            ERROR_LETTERS_must_be_a_power_of_two_and_a_leaf_must_fit_in_12_bits stop ();
        end
        if (GRAY != 0 && GRAY != 1) begin : check_gray
            ERROR_GRAY_must_be_0_or_1 stop ();
        end
    endgenerate

    // ======== The block

    // A bit of a letter is the XOR of its Gray code's bits from there up.
    logic [LETTER_W-1:0] letter;
    always_comb begin
        for (int b = 0; b < LETTER_W; b++) letter[b] = GRAY != 0 ? ^(s_axis_tdata >> b) : s_axis_tdata[b];
    end

    logic [LEAF_W-1:0] in_leaf;
    logic [PROFILE_W-1:0] in_profile;
    logic unused_in_last;
    logic in_wrong_tlast;
    logic in_valid;
    logic in_ready;
    isac_table_input #(
        .WIDTH(LETTER_W), .BEATS(LEAF_LETTERS), .COUNT(LEAVES), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W)
    ) letters_in (
        .clk, .rst,
        .s_axis_tdata(letter), .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .out_entry(in_leaf), .out_profile(in_profile), .out_last(unused_in_last), .out_wrong_tlast(in_wrong_tlast),
        .out_valid(in_valid), .out_ready(in_ready)
    );

    logic has_room;
    logic is_busy;     // a block is under way
    logic is_new;      // it began in the last clock
    logic is_walking;  // it has steps that have not yet entered the pipeline
    logic [PROFILE_W-1:0] profile;
    logic ends_block_s0;
    logic ends_block_s8;
    wire begins = !is_busy && in_valid && has_room;

    always_ff @(posedge clk) begin
        is_busy <= (begins || (is_busy && !ends_block_s8)) && !rst;
        is_new <= begins && !rst;
        is_walking <= (begins || (is_walking && !ends_block_s0)) && !rst;
        if (begins) profile <= in_profile;
    end

    logic [SIZE_W+PLACE_W-1:0] k;
    logic [SIZE_W-1:0] used_words;
    wire unused_whole_words = ^k[PLACE_W+:SIZE_W];
    isac_ccdm_sizes #(.PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .KS(KS), .WORDS(WORDS)) sizes (
        .profile, .k, .used_words
    );

    // ======== The queue of shells. Steps 2p and 2p + 1 give the right and the left shell of pair p.
    logic [SHELL_W-1:0] right_shells[0:(1<<PAIR_W)-1];
    logic [SHELL_W-1:0] left_shells[0:(1<<PAIR_W)-1];
    logic [PAIR_W:0] steps_done;
    logic [SHELL_W-1:0] shell_s6;
    logic valid_s6;
    wire [PAIR_W-1:0] open_pair = steps_done[PAIR_W:1];
    wire is_left_child_s6 = steps_done[0];

    always_ff @(posedge clk) if (valid_s6 && !is_left_child_s6) right_shells[open_pair] <= shell_s6;
    always_ff @(posedge clk) if (valid_s6 && is_left_child_s6) left_shells[open_pair] <= shell_s6;
    always_ff @(posedge clk) begin
        if (!is_busy) steps_done <= '0;
        else if (valid_s6) steps_done <= steps_done + 1'b1;
    end

    // ---- Stage 0: the next node, once it has its letters or its children's shells
    wire ce = 1'b1;  // the pipeline never stalls
    logic [TABLE_W-1:0] table_s0;
    logic is_leaf_s0;
    logic is_last_s0;
    logic [PAIR_W-1:0] pair_s0;
    wire has_word_s0 = is_leaf_s0 ? in_valid : pair_s0 != open_pair;
    wire valid_s0 = is_walking && has_word_s0;
    assign in_ready = is_walking && is_leaf_s0;
    assign ends_block_s0 = valid_s0 && is_last_s0;

    always_ff @(posedge clk) begin
        if (!is_busy) pair_s0 <= '0;
        else if (valid_s0 && !is_leaf_s0) pair_s0 <= pair_s0 + 1'b1;
    end

    isac_table_steps #(.LEAVES(LEAVES), .TABLES(TABLES), .UPWARDS(1), .FILE({ROM, STEPS_FILE})) order (
        .clk, .rst, .advances(valid_s0), .table_number(table_s0), .is_leaf(is_leaf_s0), .is_last(is_last_s0)
    );
    isac_valid #(.DEPTH(ENTRY_STAGE)) valid_line_s6 (.clk, .rst, .ce, .d(valid_s0), .q(valid_s6));
    isac_valid #(.DEPTH(LAST_STAGE)) end_line_s8 (.clk, .rst, .ce, .d(ends_block_s0), .q(ends_block_s8));

    // ---- Stage 1: its word
    logic [2*SHELL_W-1:0] word_s1;
    logic [TABLE_W-1:0] table_s1;
    always_ff @(posedge clk) begin
        word_s1 <= is_leaf_s0 ? (2 * SHELL_W)'(in_leaf) : {left_shells[pair_s0], right_shells[pair_s0]};
        table_s1 <= table_s0;
    end

    // ---- Stages 2 and 3: the row of entries for the word's upper half
    wire [$clog2(ROWS)-1:0] row_s1 = $clog2(ROWS)'({profile, table_s1, word_s1[SHELL_W+:SHELL_W]});
    logic [ADDRESS_W-1:0] start_s3;
    logic [SHELL_W:0] length_s3;
    logic [SHELL_W-1:0] column_s3;
    isac_table_rom #(.WIDTH(ADDRESS_W + SHELL_W + 1), .DEPTH(ROWS), .FILE({ROM, ROWS_FILE})) rows_rom (
        .clk, .ce, .address(row_s1), .word({start_s3, length_s3})
    );
    isac_delay #(.WIDTH(SHELL_W), .DEPTH(3 - 1)) column_line_s3 (.clk, .ce, .d(word_s1[0+:SHELL_W]), .q(column_s3));

    // ---- Stage 4: the entry's address
    wire is_in_row_s3 = {1'b0, column_s3} < length_s3;
    logic [ADDRESS_W-1:0] address_s4;
    always_ff @(posedge clk) address_s4 <= is_in_row_s3 ? ADDRESS_W'(32'(start_s3) + 32'(column_s3)) : NEVER_SENT;

    // ---- Stages 5 and 6: the entry
    logic sent_s6;
    logic [COUNT_W-1:0] count_s6;
    logic [DATA_W-1:0] data_s6;
    isac_table_rom #(.WIDTH(1 + COUNT_W + SHELL_W + DATA_W), .DEPTH(DEPTH), .FILE({ROM, ENTRIES_FILE})) entries_rom (
        .clk, .ce, .address(address_s4), .word({sent_s6, count_s6, shell_s6, data_s6})
    );

    logic not_valid;
    always_ff @(posedge clk) begin
        if (!is_busy) not_valid <= 1'b0;
        else if ((valid_s6 && !sent_s6) || (in_valid && in_ready && in_wrong_tlast)) not_valid <= 1'b1;
    end

    // ---- Stage 7: its data goes below the bits so far. At first those are the zeros above bit k - 1 of the top word.
    localparam int HELD_W = WORD_W + DATA_W - 1;
    logic [HELD_W-1:0] held_s7;
    logic [PLACE_W-1:0] spare_s7;  // the lowest of those bits, which are in no whole word yet
    logic has_word_s7;
    wire [PLACE_W:0] filled_s6 = {1'b0, spare_s7} + (PLACE_W + 1)'(count_s6);
    always_ff @(posedge clk) begin
        if (is_new) begin
            held_s7 <= '0;
            spare_s7 <= -k[0+:PLACE_W];
        end else if (valid_s6) begin
            held_s7 <= (held_s7 << count_s6) | HELD_W'(data_s6);
            spare_s7 <= filled_s6[0+:PLACE_W];
        end
        has_word_s7 <= valid_s6 && filled_s6[PLACE_W];
    end

    // ---- Stage 8: a whole word. Fewer than DATA_W bits are spare then.
    logic [WORD_W-1:0] data_word_s8;
    logic has_word_s8;
    always_ff @(posedge clk) begin
        data_word_s8 <= WORD_W'(held_s7 >> spare_s7[0+:COUNT_W]);
        has_word_s8 <= has_word_s7;
    end

    isac_table_output #(.WIDTH(WORD_W), .BEATS(1), .COUNT(WORDS), .USER_W(PROFILE_W + 1)) words_out (
        .clk, .rst,
        .has_room, .opens(is_new), .size(used_words), .writes(has_word_s8), .entry(data_word_s8),
        .closes(ends_block_s8), .is_void(not_valid), .user({profile, not_valid}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
