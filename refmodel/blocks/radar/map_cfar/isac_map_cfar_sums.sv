// The decision of a map's CFAR by the sums of the reference cells on its two sides.
// Latency 5 + $clog2 of the number of reference cells.
`default_nettype none
module isac_map_cfar_sums #(
    parameter int POWER_W = 48,       // bits of a cell
    parameter int ROWS = 30,          // cells in a column
    parameter int COLUMN_REACH = 6,   // this and the next three are those of isac_map_cfar_cross
    parameter int RANGE_CELLS = 4,    // reference cells on each side along the range
    parameter int ROW_REACH = 4,      // to the farthest along the velocities
    parameter int DOPPLER_CELLS = 2,  // reference cells on each side along those
    parameter int SCALE_FRAC = 18,    // fractional bits of the scale
    parameter int VARIANT = 0,        // the level: isac_pkg::CELL_AVERAGING, GREATEST_OF or SMALLEST_OF
    parameter int DSP_W = 18          // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  [14:0] scale,           // the code of one over the factor
    input  wire  valid_s0,               // a cell comes in
    input  wire  [POWER_W-1:0] cell_s0,  // its power
    output logic [POWER_W-1:0] power,    // that of the cell under test, which this one completes the cross for
    output logic detected                // the decision
);
    localparam int SIDE = RANGE_CELLS + DOPPLER_CELLS;
    localparam int TREE_LATENCY = $clog2(SIDE);
    localparam int SUM_W = POWER_W + TREE_LATENCY;
    localparam int LEVEL_W = SUM_W + 1;
    localparam int BOUND_LATENCY = isac_pkg::MAP_CFAR_BOUND_LATENCY;
    localparam int LEVEL_LATENCY = 2;

    // ---- Stage 1: the cross. It moves only with a new cell.
    logic [POWER_W-1:0] power_s1;
    logic [SIDE*POWER_W-1:0] lead_cells_s1;
    logic [SIDE*POWER_W-1:0] lag_cells_s1;
    isac_map_cfar_cross #(
        .WIDTH(POWER_W), .ROWS(ROWS),
        .COLUMN_REACH(COLUMN_REACH), .RANGE_CELLS(RANGE_CELLS), .ROW_REACH(ROW_REACH), .DOPPLER_CELLS(DOPPLER_CELLS)
    ) arms (
        .clk, .rst, .ce(ce && valid_s0), .newest(cell_s0), .tested(power_s1), .lead(lead_cells_s1), .lag(lag_cells_s1)
    );

    // ---- The next TREE_LATENCY stages: the two sums
    logic [SUM_W-1:0] lead;
    logic [SUM_W-1:0] lag;
    logic [POWER_W-1:0] power_beside_sums;
    isac_tree #(.COUNT(SIDE), .WIDTH(POWER_W), .OUT_W(SUM_W)) add_lead (.clk, .ce, .words(lead_cells_s1), .result(lead));
    isac_tree #(.COUNT(SIDE), .WIDTH(POWER_W), .OUT_W(SUM_W)) add_lag (.clk, .ce, .words(lag_cells_s1), .result(lag));
    isac_delay #(.WIDTH(POWER_W), .DEPTH(TREE_LATENCY)) power_line (.clk, .ce, .d(power_s1), .q(power_beside_sums));

    // ---- The next BOUND_LATENCY stages: the level, and beside it the bound
    logic [LEVEL_W-1:0] early_level;
    logic [LEVEL_W-1:0] level;
    logic [LEVEL_W:0] bound;
    isac_cfar_level #(.SUM_W(SUM_W), .LEVEL_W(LEVEL_W), .VARIANT(VARIANT)) combine (
        .clk, .ce, .lead, .lag, .only_lead(1'b0), .only_lag(1'b0), .level(early_level)
    );
    isac_delay #(.WIDTH(LEVEL_W), .DEPTH(BOUND_LATENCY - LEVEL_LATENCY)) level_line (
        .clk, .ce, .d(early_level), .q(level)
    );
    isac_map_cfar_bound #(
        .POWER_W(POWER_W), .LEVEL_W(LEVEL_W), .SCALE_FRAC(SCALE_FRAC), .DSP_W(DSP_W)
    ) scaled (
        .clk, .ce, .power(power_beside_sums), .scale, .bound
    );

    // ---- The last stage: decide
    always_ff @(posedge clk) if (ce) detected <= {1'b0, level} < bound;
    isac_delay #(.WIDTH(POWER_W), .DEPTH(BOUND_LATENCY + 1)) out_line (.clk, .ce, .d(power_beside_sums), .q(power));
endmodule
`default_nettype wire
