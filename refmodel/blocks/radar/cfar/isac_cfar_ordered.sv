// The CFAR's level as an ordered statistic: the reference cell of a given rank, to 8 significant bits.
// Latency 8 + $clog2(SPLITS), from the read address.
//
// Each side keeps its cells' codes sorted. If i of the RANK weakest cells lead, the strongest of them is the greater of
// lead[i] and lag[RANK - i], counted from 1. Any other i gives no less, so the least over all i is the one wanted.
`default_nettype none
module isac_cfar_ordered #(
    parameter int SIZE = 64,      // cells in a frame; a power of two
    parameter int WINDOW = 16,    // reference cells, half on each side
    parameter int GUARD = 2,      // guard cells on each side
    parameter int RANK = 12,      // which of them counts, where 1 is the weakest
    parameter int EDGE_RANK = 6,  // likewise among those of one side
    parameter int SPLITS = 5,     // the values that i can take: one more than the lesser of RANK and WINDOW - RANK
    parameter int POWER_W = 42    // bits of a cell
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [POWER_W-1:0] write_power,         // its value
    input  wire  [$clog2(SIZE)-1:0] read_index_s0,  // the place in its frame of the cell under test
    input  wire  starting_s0,                       // it is cell 0
    input  wire  near_start_s0,                     // it uses only the cells that lead
    input  wire  near_end_s0,                       // it uses only those that lag
    output logic [POWER_W-1:0] power_s2,            // its power
    output logic [POWER_W-1:0] level                // its level
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int HALF = WINDOW / 2;
    localparam int FRAC = isac_pkg::CODE_FRAC;
    localparam int LENGTH_W = $clog2(POWER_W + 1);
    localparam int CODE_W = LENGTH_W + FRAC;
    localparam int FEWEST_LEADING = RANK > HALF ? RANK - HALF : 0;

    localparam int CODE_STAGE = isac_pkg::LOG_CODE_LATENCY;
    localparam int TAP_STAGE = CODE_STAGE + 2;
    localparam int SORTED_STAGE = TAP_STAGE + 1;
    localparam int TREE_LATENCY = $clog2(SPLITS);

    generate
        if (RANK < 1 || RANK > WINDOW || EDGE_RANK < 1 || EDGE_RANK > HALF) begin : check_ranks
            ERROR_RANK_must_be_1_to_WINDOW_and_EDGE_RANK_1_to_half_of_it stop ();
        end
        if (SPLITS != 1 + (RANK > HALF ? WINDOW - RANK : RANK)) begin : check_splits
            ERROR_SPLITS_must_follow_from_RANK stop ();
        end
    endgenerate

    // ---- Stages 1 and 2: the cell under test. Only that one keeps its whole power.
    isac_cfar_frame #(.SIZE(SIZE), .WIDTH(POWER_W)) powers (
        .clk, .rst, .ce, .writing, .write_index, .write_cell(write_power), .read_index_s0, .cell_s2(power_s2)
    );

    // ---- Stages 1 and 2: the code of the cell that is written. Writing and reading both wait for it.
    logic [CODE_W-1:0] code_s2;
    isac_log_code #(.POWER_W(POWER_W), .LENGTH_W(LENGTH_W)) encode (.clk, .ce, .power(write_power), .code(code_s2));

    logic writing_s2;
    logic [INDEX_W-1:0] write_index_s2;
    logic [INDEX_W-1:0] read_index_s2;
    logic starting_s4;
    isac_valid #(.DEPTH(CODE_STAGE)) writing_line (.clk, .rst, .ce, .d(writing), .q(writing_s2));
    isac_delay #(.WIDTH(2 * INDEX_W), .DEPTH(CODE_STAGE)) address_line (
        .clk, .ce, .d({write_index, read_index_s0}), .q({write_index_s2, read_index_s2})
    );
    isac_delay #(.WIDTH(1), .DEPTH(TAP_STAGE)) starting_line (.clk, .ce, .d(starting_s0), .q(starting_s4));

    // ---- Stages 3 and 4: the codes that enter and leave each side
    logic [CODE_W-1:0] lead_entering_s4;
    logic [CODE_W-1:0] lead_leaving_s4;
    logic [CODE_W-1:0] unused_tested;
    logic [CODE_W-1:0] lag_entering_s4;
    logic [CODE_W-1:0] lag_leaving_s4;
    isac_cfar_taps #(.SIZE(SIZE), .WIDTH(CODE_W), .GUARD(GUARD), .HALF(HALF)) taps (
        .clk, .rst, .ce,
        .writing(writing_s2), .write_index(write_index_s2), .write_cell(code_s2), .read_index_s0(read_index_s2),
        .lead_entering_s2(lead_entering_s4), .lead_leaving_s2(lead_leaving_s4), .tested_s2(unused_tested),
        .lag_entering_s2(lag_entering_s4), .lag_leaving_s2(lag_leaving_s4)
    );

    // ---- Stage 5: both sides, sorted. Entry 0 of each list stands for no cell at all.
    logic [(HALF+1)*CODE_W-1:0] lead_s5;
    logic [(HALF+1)*CODE_W-1:0] lag_s5;
    assign lead_s5[0+:CODE_W] = '0;
    assign lag_s5[0+:CODE_W] = '0;
    wire unused_entries = ^{lead_s5, lag_s5};  // those that no split reaches

    isac_cfar_sorted_side #(.SIZE(SIZE), .CODE_W(CODE_W), .FIRST(GUARD + 1), .COUNT(HALF)) lead_side (
        .clk, .rst, .ce,
        .writing(writing_s2), .write_index(write_index_s2), .write_code(code_s2),
        .starting_s2(starting_s4), .entering_s2(lead_entering_s4), .leaving_s2(lead_leaving_s4),
        .sorted_s3(lead_s5[CODE_W+:HALF*CODE_W])
    );
    isac_cfar_sorted_side #(.SIZE(SIZE), .CODE_W(CODE_W), .FIRST(-GUARD - HALF), .COUNT(HALF)) lag_side (
        .clk, .rst, .ce,
        .writing(writing_s2), .write_index(write_index_s2), .write_code(code_s2),
        .starting_s2(starting_s4), .entering_s2(lag_entering_s4), .leaving_s2(lag_leaving_s4),
        .sorted_s3(lag_s5[CODE_W+:HALF*CODE_W])
    );

    // ---- Stage 6: the strongest cell of each split, and the cell that one side alone gives
    logic [SPLITS*CODE_W-1:0] strongest_s6;
    genvar s;
    generate
        for (s = 0; s < SPLITS; s++) begin : split
            localparam int LEADING = FEWEST_LEADING + s;
            wire [CODE_W-1:0] of_lead_s5 = lead_s5[LEADING*CODE_W+:CODE_W];
            wire [CODE_W-1:0] of_lag_s5 = lag_s5[(RANK-LEADING)*CODE_W+:CODE_W];
            logic [CODE_W-1:0] greater_s6;
            always_ff @(posedge clk) if (ce) greater_s6 <= of_lead_s5 > of_lag_s5 ? of_lead_s5 : of_lag_s5;
            assign strongest_s6[s*CODE_W+:CODE_W] = greater_s6;
        end
    endgenerate

    logic near_start_s5;
    logic [CODE_W-1:0] one_side_s6;
    isac_delay #(.WIDTH(1), .DEPTH(SORTED_STAGE)) near_start_line (.clk, .ce, .d(near_start_s0), .q(near_start_s5));
    always_ff @(posedge clk) begin
        if (ce) one_side_s6 <= near_start_s5 ? lead_s5[EDGE_RANK*CODE_W+:CODE_W] : lag_s5[EDGE_RANK*CODE_W+:CODE_W];
    end

    // ---- The next TREE_LATENCY stages: the least of the splits
    logic [CODE_W-1:0] both_sides;
    logic [CODE_W-1:0] one_side;
    logic at_edge;
    isac_tree #(.COUNT(SPLITS), .WIDTH(CODE_W), .LEAST(1), .OUT_W(CODE_W)) least (
        .clk, .ce, .words(strongest_s6), .result(both_sides)
    );
    isac_delay #(.WIDTH(CODE_W), .DEPTH(TREE_LATENCY)) one_side_line (.clk, .ce, .d(one_side_s6), .q(one_side));
    isac_delay #(.WIDTH(1), .DEPTH(SORTED_STAGE + 1 + TREE_LATENCY)) edge_line (
        .clk, .ce, .d(near_start_s0 || near_end_s0), .q(at_edge)
    );

    // ---- The last two stages: choose, and take the middle of the powers that have this code
    logic [CODE_W-1:0] ranked;
    always_ff @(posedge clk) if (ce) ranked <= at_edge ? one_side : both_sides;

    localparam int WIDE_W = POWER_W + FRAC + 2;
    wire [WIDE_W-1:0] with_half_a_step = WIDE_W'({1'b1, ranked[0+:FRAC], 1'b1});
    wire [WIDE_W-1:0] in_place = with_half_a_step << ranked[FRAC+:LENGTH_W];
    always_ff @(posedge clk) if (ce) level <= POWER_W'(in_place >> (FRAC + 2));
endmodule
`default_nettype wire
