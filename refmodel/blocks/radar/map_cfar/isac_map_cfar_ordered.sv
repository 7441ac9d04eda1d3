// The decision of a map's CFAR by an ordered statistic: it counts the reference cells below the bound.
// Latency 9 + $clog2 of the number of reference cells.
//
// The cross holds short codes, and only the cell under test waits with its whole power.
`default_nettype none
module isac_map_cfar_ordered #(
    parameter int POWER_W = 48,       // bits of a cell
    parameter int ROWS = 30,          // cells in a column
    parameter int COLUMN_REACH = 6,   // this and the next three are those of isac_map_cfar_cross
    parameter int RANGE_CELLS = 4,    // reference cells on each side along the range
    parameter int ROW_REACH = 4,      // to the farthest along the velocities
    parameter int DOPPLER_CELLS = 2,  // reference cells on each side along those
    parameter int SCALE_FRAC = 18,    // fractional bits of the scale
    parameter int RANK = 9,           // so many reference cells must lie below the bound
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
    localparam int CELLS = 2 * (RANGE_CELLS + DOPPLER_CELLS);
    localparam int LENGTH_W = $clog2(POWER_W + 2);  // the bound has one bit more than a power
    localparam int CODE_W = LENGTH_W + isac_pkg::CODE_FRAC;
    localparam int COUNT_W = 1 + $clog2(CELLS);

    localparam int BOUND_STAGE = isac_pkg::MAP_CFAR_BOUND_LATENCY;
    localparam int CODE_STAGE = BOUND_STAGE + isac_pkg::LOG_CODE_LATENCY;

    generate
        if (RANK < 1 || RANK > CELLS) begin : check_rank
            ERROR_RANK_must_be_1_to_the_number_of_reference_cells stop ();
        end
    endgenerate

    // ---- Stages 1 to 6: the codes of the new cell, and of its bound
    logic [POWER_W:0] bound_s4;
    logic [CODE_W-1:0] bound_code_s6;
    isac_map_cfar_bound #(
        .POWER_W(POWER_W), .LEVEL_W(POWER_W), .SCALE_FRAC(SCALE_FRAC), .DSP_W(DSP_W)
    ) scaled (
        .clk, .ce, .power(cell_s0), .scale, .bound(bound_s4)
    );
    isac_log_code #(.POWER_W(POWER_W + 1), .LENGTH_W(LENGTH_W)) encode_bound (
        .clk, .ce, .power(bound_s4), .code(bound_code_s6)
    );

    logic [POWER_W-1:0] cell_s4;
    logic [POWER_W-1:0] cell_s6;
    logic [CODE_W-1:0] code_s6;
    logic valid_s6;
    isac_delay #(.WIDTH(POWER_W), .DEPTH(BOUND_STAGE)) cell_line_s4 (.clk, .ce, .d(cell_s0), .q(cell_s4));
    isac_delay #(.WIDTH(POWER_W), .DEPTH(CODE_STAGE - BOUND_STAGE)) cell_line_s6 (.clk, .ce, .d(cell_s4), .q(cell_s6));
    isac_log_code #(.POWER_W(POWER_W), .LENGTH_W(LENGTH_W)) encode_cell (.clk, .ce, .power(cell_s4), .code(code_s6));
    isac_valid #(.DEPTH(CODE_STAGE)) valid_line (.clk, .rst, .ce, .d(valid_s0), .q(valid_s6));

    // ---- Stage 7: the cross, and the cell under test. These move only with a new cell.
    wire step = ce && valid_s6;
    logic [CELLS*CODE_W-1:0] codes_s7;
    logic [CODE_W-1:0] unused_tested;
    isac_map_cfar_cross #(
        .WIDTH(CODE_W), .ROWS(ROWS),
        .COLUMN_REACH(COLUMN_REACH), .RANGE_CELLS(RANGE_CELLS), .ROW_REACH(ROW_REACH), .DOPPLER_CELLS(DOPPLER_CELLS)
    ) arms (
        .clk, .rst, .ce(step), .newest(code_s6), .tested(unused_tested),
        .lead(codes_s7[CELLS*CODE_W-1-:CELLS/2*CODE_W]), .lag(codes_s7[0+:CELLS/2*CODE_W])
    );

    logic [POWER_W-1:0] waiting_power;
    logic [CODE_W-1:0] waiting_code;
    isac_line #(.WIDTH(CODE_W + POWER_W), .DEPTH(COLUMN_REACH * ROWS + ROW_REACH)) until_tested (
        .clk, .rst, .ce(step), .d({bound_code_s6, cell_s6}), .q({waiting_code, waiting_power})
    );

    logic [POWER_W-1:0] power_s7;
    logic [CODE_W-1:0] bound_code_s7;
    always_ff @(posedge clk) begin
        if (step) begin
            power_s7 <= waiting_power;
            bound_code_s7 <= waiting_code;
        end
    end

    // ---- Stage 8: compare
    logic [CELLS-1:0] is_below_s8;
    always_ff @(posedge clk) begin
        if (ce) begin
            for (int c = 0; c < CELLS; c++) is_below_s8[c] <= codes_s7[c*CODE_W+:CODE_W] < bound_code_s7;
        end
    end

    // ---- The last stages: count, and decide
    logic [COUNT_W-1:0] below;
    isac_tree #(.COUNT(CELLS), .WIDTH(1), .OUT_W(COUNT_W)) count (.clk, .ce, .words(is_below_s8), .result(below));
    always_ff @(posedge clk) if (ce) detected <= below >= COUNT_W'(RANK);
    isac_delay #(.WIDTH(POWER_W), .DEPTH(2 + $clog2(CELLS))) power_line (.clk, .ce, .d(power_s7), .q(power));
endmodule
`default_nettype wire
