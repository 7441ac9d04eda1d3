// The distribution matcher that is a tree of tables: WORDS words of data -> LEAVES * LEAF_LETTERS letters.
// The algorithm and its names are in docs/blocks/table_matcher.md.
//
// One node enters the pipeline in each clock, from the root down. A node's word holds the shells of its two children,
// which wait in a queue. So near the root, where the queue is short, some clocks pass unused.
`default_nettype none
module isac_table_matcher #(
    parameter int LETTERS = 4,        // the size of the alphabet: a power of two, 2 to 64
    parameter int LEAF_LETTERS = 3,   // the letters that a leaf gives
    parameter int LEAVES = 66,        // the leaves of the tree
    parameter int TABLES = 8,         // the tables of one profile
    parameter int PROFILES = 1,       // operating points, each with tables of its own
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter int DEPTH = 4096,       // the words of all tables
    parameter ROM = "rom/",           // the folder of these three files
    parameter STEPS_FILE = "matcher_steps.mem",    // the table of each node
    parameter SHELLS_FILE = "matcher_shells.mem",  // {start, count} of each shell, at {profile, table, shell}
    parameter WORDS_FILE = "matcher_words.mem",    // the words, at start + data
    parameter int WORDS = 16,         // words of data in a block; they hold the largest k, bit 0 first and lowest
    parameter int GRAY = 0            // 1: give each letter's Gray code
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is a word of data, and tuser the profile.
    input  wire  [isac_pkg::WORD_W-1:0] s_axis_tdata,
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
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int SHELL_W = isac_pkg::TABLE_SHELL_W;
    localparam int DATA_W = isac_pkg::TABLE_DATA_W;
    localparam int COUNT_W = isac_pkg::TABLE_COUNT_W;
    localparam int LETTER_W = $clog2(LETTERS);
    localparam int LEAF_W = LEAF_LETTERS * LETTER_W;
    localparam int TABLE_W = TABLES > 1 ? $clog2(TABLES) : 1;
    localparam int SHELLS = PROFILES << (TABLE_W + SHELL_W);
    localparam int ADDRESS_W = DEPTH > 1 ? $clog2(DEPTH) : 1;
    localparam int PAIR_W = $clog2(LEAVES + 1);  // the number of a node's word in the queue
    localparam int PLACE_W = $clog2(WORD_W);     // a bit's place in a word of data
    localparam int FEEDING_STAGE = 4;
    localparam int LAST_STAGE = 9;

    // The input and the steps check the other parameters.
    generate
        if (LETTERS < 2 || LETTERS != 1 << LETTER_W || LEAF_W > 2 * SHELL_W) begin : check_letters
            ERROR_LETTERS_must_be_a_power_of_two_and_a_leaf_must_fit_in_12_bits stop ();
        end
        if (GRAY != 0 && GRAY != 1) begin : check_gray
            ERROR_GRAY_must_be_0_or_1 stop ();
        end
    endgenerate

    // ======== The block

    logic [WORD_W-1:0] in_word;
    logic [PROFILE_W-1:0] in_profile;
    logic in_last;
    logic in_wrong_tlast;
    logic in_valid;
    logic in_ready;
    isac_table_input #(.WIDTH(WORD_W), .BEATS(1), .COUNT(WORDS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W)) words_in (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .out_entry(in_word), .out_profile(in_profile), .out_last(in_last), .out_wrong_tlast(in_wrong_tlast),
        .out_valid(in_valid), .out_ready(in_ready)
    );

    logic has_room;
    logic is_busy;        // a block is under way
    logic is_fed;         // its last step has taken its data. Any further words are dropped
    logic has_all_words;  // its last word was taken
    logic is_walked;      // its last step has left the pipeline
    logic [PROFILE_W-1:0] profile;
    logic wrong_tlast;
    wire opens = !is_busy && in_valid && has_room;
    wire closes = is_walked && has_all_words;
    wire takes_word = in_valid && in_ready;

    logic ce;  // a missing word of data stalls the whole pipeline
    logic ends_block_s4;
    logic ends_block_s9;

    always_ff @(posedge clk) begin
        if (rst || closes) begin
            is_busy <= 1'b0;
            is_fed <= 1'b0;
            has_all_words <= 1'b0;
            is_walked <= 1'b0;
        end else begin
            if (opens) is_busy <= 1'b1;
            if (ce && ends_block_s4) is_fed <= 1'b1;
            if (takes_word && in_last) has_all_words <= 1'b1;
            if (ends_block_s9) is_walked <= 1'b1;
        end
    end

    always_ff @(posedge clk) begin
        if (opens) profile <= in_profile;
        if (takes_word) wrong_tlast <= in_wrong_tlast;
    end

    // ======== The queue of shells
    //
    // Nodes count from 1, so that the children of the p-th node that has any are 2p and 2p + 1. Their shells are pair p.
    logic [2*SHELL_W-1:0] pairs[0:(1<<PAIR_W)-1];
    logic [PAIR_W-1:0] next_pair;
    logic [PAIR_W:0] node_s0;
    logic [2*SHELL_W-1:0] word_s9;
    logic valid_s9;
    logic is_leaf_s9;
    wire gives_pair = ce && valid_s9 && !is_leaf_s9;
    wire gives_leaf = ce && valid_s9 && is_leaf_s9;

    always_ff @(posedge clk) if (gives_pair) pairs[next_pair] <= word_s9;
    always_ff @(posedge clk) begin
        if (!is_busy) next_pair <= PAIR_W'(1);
        else if (gives_pair) next_pair <= next_pair + 1'b1;
    end

    // ---- Stage 0: the next node, once its parent has named its shell
    wire [PAIR_W-1:0] pair_s0 = node_s0[PAIR_W:1];
    wire is_right_child_s0 = node_s0[0];
    wire is_root_s0 = pair_s0 == '0;
    wire valid_s0 = is_busy && pair_s0 != next_pair;

    always_ff @(posedge clk) begin
        if (!is_busy) node_s0 <= (PAIR_W + 1)'(1);
        else if (ce && valid_s0) node_s0 <= node_s0 + 1'b1;
    end

    logic [TABLE_W-1:0] table_s0;
    logic is_leaf_s0;
    logic is_last_s0;
    isac_table_steps #(.LEAVES(LEAVES), .TABLES(TABLES), .UPWARDS(0), .FILE({ROM, STEPS_FILE})) order (
        .clk, .rst, .advances(ce && valid_s0), .table_number(table_s0), .is_leaf(is_leaf_s0), .is_last(is_last_s0)
    );

    logic valid_s3;
    isac_valid #(.DEPTH(3)) valid_line_s3 (.clk, .rst, .ce, .d(valid_s0), .q(valid_s3));
    isac_valid #(.DEPTH(LAST_STAGE - 3)) valid_line_s9 (.clk, .rst, .ce, .d(valid_s3), .q(valid_s9));
    isac_valid #(.DEPTH(FEEDING_STAGE)) end_line_s4 (.clk, .rst, .ce, .d(valid_s0 && is_last_s0), .q(ends_block_s4));
    isac_valid #(.DEPTH(LAST_STAGE - FEEDING_STAGE)) end_line_s9 (.clk, .rst, .ce, .d(ends_block_s4), .q(ends_block_s9));
    isac_delay #(.WIDTH(1), .DEPTH(LAST_STAGE)) leaf_line_s9 (.clk, .ce, .d(is_leaf_s0), .q(is_leaf_s9));

    // ---- Stage 1: its shell
    wire [2*SHELL_W-1:0] shells_s0 = is_root_s0 ? '0 : pairs[pair_s0];
    logic [SHELL_W-1:0] shell_s1;
    logic [TABLE_W-1:0] table_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            shell_s1 <= is_right_child_s0 ? shells_s0[0+:SHELL_W] : shells_s0[SHELL_W+:SHELL_W];
            table_s1 <= table_s0;
        end
    end

    // ---- Stages 2 and 3: where the shell's words start, and how many bits choose among them
    wire [$clog2(SHELLS)-1:0] slot_s1 = $clog2(SHELLS)'({profile, table_s1, shell_s1});
    logic [ADDRESS_W-1:0] start_s3;
    logic [COUNT_W-1:0] count_s3;
    isac_table_rom #(.WIDTH(ADDRESS_W + COUNT_W), .DEPTH(SHELLS), .FILE({ROM, SHELLS_FILE})) shells_rom (
        .clk, .ce, .address(slot_s1), .word({start_s3, count_s3})
    );

    // ---- Stage 4: whether the last word that was taken has that many bits left
    logic [PLACE_W-1:0] spare_s3;
    always_ff @(posedge clk) begin
        if (!is_busy) spare_s3 <= '0;
        else if (ce && valid_s3) spare_s3 <= spare_s3 - PLACE_W'(count_s3);  // modulo 16, for a new word
    end

    logic needs_word_s4;
    logic [PLACE_W-1:0] spare_s4;
    logic [COUNT_W-1:0] count_s4;
    isac_valid #(.DEPTH(1)) needs_line_s4 (
        .clk, .rst, .ce, .d(valid_s3 && PLACE_W'(count_s3) > spare_s3), .q(needs_word_s4)
    );
    isac_delay #(.WIDTH(PLACE_W + COUNT_W)) plan_line_s4 (
        .clk, .ce, .d({spare_s3, count_s3}), .q({spare_s4, count_s4})
    );

    assign ce = !needs_word_s4 || in_valid;
    assign in_ready = needs_word_s4 || (is_fed && !has_all_words);

    logic [WORD_W-1:0] last_word;
    always_ff @(posedge clk) if (takes_word) last_word <= in_word;

    // ---- Stages 5 and 6: the step's data, from that word and the new one
    logic [DATA_W+WORD_W-1:0] both_s5;
    logic [PLACE_W:0] first_bit_s5;
    logic [DATA_W-1:0] mask_s5;
    logic [DATA_W-1:0] data_s6;
    always_ff @(posedge clk) begin
        if (ce) begin
            both_s5 <= {in_word[0+:DATA_W], last_word};
            first_bit_s5 <= (PLACE_W + 1)'(WORD_W) - (PLACE_W + 1)'(spare_s4);
            mask_s5 <= ~({DATA_W{1'b1}} << count_s4);
            data_s6 <= DATA_W'(both_s5 >> first_bit_s5) & mask_s5;
        end
    end

    // ---- Stage 7: the word's address
    logic [ADDRESS_W-1:0] start_s6;
    logic [ADDRESS_W-1:0] address_s7;
    isac_delay #(.WIDTH(ADDRESS_W), .DEPTH(6 - 3)) start_line_s6 (.clk, .ce, .d(start_s3), .q(start_s6));
    always_ff @(posedge clk) if (ce) address_s7 <= ADDRESS_W'(32'(start_s6) + 32'(data_s6));

    // ---- Stages 8 and 9: the word
    isac_table_rom #(.WIDTH(2 * SHELL_W), .DEPTH(DEPTH), .FILE({ROM, WORDS_FILE})) words_rom (
        .clk, .ce, .address(address_s7), .word(word_s9)
    );

    // ======== The letters of a leaf, or their Gray codes
    logic [LEAF_W-1:0] codes_s9;
    always_comb begin
        for (int b = 0; b < LEAF_W; b++) begin
            if (GRAY == 0 || (b + 1) % LETTER_W == 0) codes_s9[b] = word_s9[b];
            else codes_s9[b] = word_s9[b] ^ word_s9[(b+1)%LEAF_W];
        end
    end

    isac_table_output #(.WIDTH(LETTER_W), .BEATS(LEAF_LETTERS), .COUNT(LEAVES), .USER_W(PROFILE_W + 1)) letters_out (
        .clk, .rst,
        .has_room, .opens, .size(PAIR_W'(LEAVES)), .writes(gives_leaf), .entry(codes_s9),
        .closes, .is_void(1'b0), .user({profile, wrong_tlast}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
