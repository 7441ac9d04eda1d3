// Whether a cell of a map is a detection that exceeds its neighbours, and the codes of the nearest ones.
// Latency 3 for the codes and the power, and 5 for the answer.
//
// The cell lies SPREAD columns and ROW_REACH rows before the newest. Of two equal neighbours, the first wins.
`default_nettype none
module isac_target_list_peak #(
    parameter int POWER_W = 48,  // bits of a power
    parameter int LENGTH_W = 6,  // bits of its length, in its code
    parameter int ROWS = 10,     // cells in a column
    parameter int SPREAD = 2,    // neighbours on each side along the range
    parameter int ROW_REACH = 1  // 1: the three nearest columns have neighbours along the velocities too; 0: one row
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  valid_s0,                // a cell comes in
    input  wire  [POWER_W-1:0] cell_s0,   // its power
    input  wire  detected_s0,             // its decision
    input  wire  [SPREAD-1:0] absent_s3,  // bit i: the column SPREAD - i before the tested one lies outside the map
    output logic [POWER_W-1:0] power_s3,  // of the tested cell
    // The codes of the cell before it, of itself and of the one after it, with the first lowest.
    output logic [3*(LENGTH_W+isac_pkg::CODE_FRAC)-1:0] along_range_s3,
    output logic [3*(LENGTH_W+isac_pkg::CODE_FRAC)-1:0] along_doppler_s3,
    output logic is_peak_s5
);
    localparam int CODE_W = LENGTH_W + isac_pkg::CODE_FRAC;
    localparam int CELL_W = 1 + CODE_W + POWER_W;  // {detected, code, power}
    localparam int HEIGHT = 2 * ROW_REACH + 1;
    localparam int RANGE_CELLS = 2 * SPREAD + 1;
    localparam int MIDDLE = 3 * HEIGHT / 2;  // of the three tall columns' cells

    generate
        if (ROW_REACH != 0 && ROW_REACH != 1) begin : check_row_reach
            ERROR_ROW_REACH_must_be_0_or_1 stop ();
        end
    endgenerate

    // ---- Stages 1 and 2: the code
    logic [CODE_W-1:0] code_s2;
    logic [POWER_W-1:0] cell_s2;
    logic detected_s2;
    logic valid_s2;
    isac_log_code #(.POWER_W(POWER_W), .LENGTH_W(LENGTH_W)) encode (.clk, .ce, .power(cell_s0), .code(code_s2));
    isac_delay #(.WIDTH(POWER_W + 1), .DEPTH(isac_pkg::LOG_CODE_LATENCY)) cell_line (
        .clk, .ce, .d({detected_s0, cell_s0}), .q({detected_s2, cell_s2})
    );
    isac_valid #(.DEPTH(isac_pkg::LOG_CODE_LATENCY)) valid_line (.clk, .rst, .ce, .d(valid_s0), .q(valid_s2));

    // ---- Stage 3: the neighbours. They move only with a new cell.
    logic [RANGE_CELLS*CELL_W-1:0] row_s3;
    logic [3*HEIGHT*CELL_W-1:0] square_s3;
    isac_neighbours #(.WIDTH(CELL_W), .ROWS(ROWS), .COLUMN_REACH(SPREAD), .ROW_REACH(ROW_REACH), .TALL(1)) neighbours (
        .clk, .rst, .ce(ce && valid_s2), .newest({detected_s2, code_s2, cell_s2}),
        .along_range(row_s3), .tall_columns(square_s3)
    );
    wire unused_parts = ^{row_s3, square_s3};

    // Without a nearer column, the farther one stands in for it.
    wire [CODE_W-1:0] middle_s3 = square_s3[MIDDLE*CELL_W+POWER_W+:CODE_W];
    wire [CODE_W-1:0] farther_s3 = square_s3[(MIDDLE+HEIGHT)*CELL_W+POWER_W+:CODE_W];
    wire [CODE_W-1:0] nearer_s3 = absent_s3[SPREAD-1] ? farther_s3 : square_s3[(MIDDLE-HEIGHT)*CELL_W+POWER_W+:CODE_W];
    wire [CODE_W-1:0] slower_s3 = square_s3[(MIDDLE-ROW_REACH)*CELL_W+POWER_W+:CODE_W];
    wire [CODE_W-1:0] faster_s3 = square_s3[(MIDDLE+ROW_REACH)*CELL_W+POWER_W+:CODE_W];
    assign along_range_s3 = {farther_s3, middle_s3, nearer_s3};
    assign along_doppler_s3 = {faster_s3, middle_s3, slower_s3};
    assign power_s3 = square_s3[MIDDLE*CELL_W+:POWER_W];

    // ---- Stage 4: compare with each neighbour. The middle row of the square is part of the whole row.
    logic detected_s4;
    logic [SPREAD-1:0] beats_nearer_s4;
    logic [SPREAD-1:0] beats_farther_s4;
    logic [3*HEIGHT-1:0] beats_square_s4;
    always_ff @(posedge clk) begin
        if (ce) begin
            detected_s4 <= square_s3[(MIDDLE+1)*CELL_W-1];
            for (int c = 0; c < SPREAD; c++) begin
                beats_nearer_s4[c] <= absent_s3[c] || power_s3 > row_s3[c*CELL_W+:POWER_W];
                beats_farther_s4[c] <= power_s3 >= row_s3[(SPREAD+1+c)*CELL_W+:POWER_W];
            end
            for (int c = 0; c < 3 * HEIGHT; c++) begin
                if (c % HEIGHT == ROW_REACH) beats_square_s4[c] <= 1'b1;
                else if (c < MIDDLE) beats_square_s4[c] <= power_s3 > square_s3[c*CELL_W+:POWER_W];
                else beats_square_s4[c] <= power_s3 >= square_s3[c*CELL_W+:POWER_W];
            end
        end
    end

    // ---- Stage 5: all of those
    always_ff @(posedge clk) begin
        if (ce) is_peak_s5 <= detected_s4 && &{beats_nearer_s4, beats_farther_s4, beats_square_s4};
    end
endmodule
`default_nettype wire
