// The CFAR's level from the sums of its reference cells. Latency 6, from the read address.
`default_nettype none
module isac_cfar_sums #(
    parameter int SIZE = 64,     // cells in a frame; a power of two
    parameter int WINDOW = 16,   // reference cells, half on each side
    parameter int GUARD = 2,     // guard cells on each side
    parameter int VARIANT = 0,   // isac_pkg::CELL_AVERAGING, GREATEST_OF or SMALLEST_OF
    parameter int POWER_W = 42,  // bits of a cell
    parameter int SUM_W = 46     // bits of the sum of all the reference cells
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
    output logic [SUM_W-1:0] level                  // its level
);
    localparam int REACH = GUARD + WINDOW / 2;
    localparam int CHANGE_STAGE = 3;
    localparam int SUM_STAGE = CHANGE_STAGE + 1;

    logic starting_s3;
    logic near_start_s4;
    logic near_end_s4;
    isac_delay #(.WIDTH(1), .DEPTH(CHANGE_STAGE)) starting_line (.clk, .ce, .d(starting_s0), .q(starting_s3));
    isac_delay #(.WIDTH(1), .DEPTH(SUM_STAGE)) near_start_line (.clk, .ce, .d(near_start_s0), .q(near_start_s4));
    isac_delay #(.WIDTH(1), .DEPTH(SUM_STAGE)) near_end_line (.clk, .ce, .d(near_end_s0), .q(near_end_s4));

    // ---- Stages 1 and 2: the cells
    logic [POWER_W-1:0] lead_entering_s2;
    logic [POWER_W-1:0] lead_leaving_s2;
    logic [POWER_W-1:0] lag_entering_s2;
    logic [POWER_W-1:0] lag_leaving_s2;
    isac_cfar_taps #(.SIZE(SIZE), .WIDTH(POWER_W), .GUARD(GUARD), .HALF(WINDOW / 2)) taps (
        .clk, .rst, .ce, .writing, .write_index, .write_cell(write_power), .read_index_s0,
        .lead_entering_s2, .lead_leaving_s2, .tested_s2(power_s2), .lag_entering_s2, .lag_leaving_s2
    );

    // ---- Stages 3 and 4: the two sums
    logic [SUM_W-1:0] lead_s4;
    logic [SUM_W-1:0] lag_s4;
    isac_cfar_side #(.SIZE(SIZE), .POWER_W(POWER_W), .SUM_W(SUM_W), .FIRST(GUARD + 1), .LAST(REACH)) lead_side (
        .clk, .rst, .ce, .writing, .write_index, .write_power, .starting_s0, .starting_s3,
        .entering_s2(lead_entering_s2), .leaving_s2(lead_leaving_s2), .sum_s4(lead_s4)
    );
    isac_cfar_side #(.SIZE(SIZE), .POWER_W(POWER_W), .SUM_W(SUM_W), .FIRST(-REACH), .LAST(-GUARD - 1)) lag_side (
        .clk, .rst, .ce, .writing, .write_index, .write_power, .starting_s0, .starting_s3,
        .entering_s2(lag_entering_s2), .leaving_s2(lag_leaving_s2), .sum_s4(lag_s4)
    );

    // ---- Stages 5 and 6: the level
    isac_cfar_level #(.SUM_W(SUM_W), .LEVEL_W(SUM_W), .VARIANT(VARIANT)) combine (
        .clk, .ce, .lead(lead_s4), .lag(lag_s4), .only_lead(near_start_s4), .only_lag(near_end_s4), .level
    );
endmodule
`default_nettype wire
