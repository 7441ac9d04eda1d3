// The CFAR of a range-Doppler map, one cell a clock. Its reference cells form a cross. See docs/blocks/map_cfar.md.
//
// The map comes a column at a time. A cell is tested as soon as its cross is complete, so the cells within the cross's
// reach of the map's edges are never tested, and do not leave.
`default_nettype none
module isac_map_cfar #(
    parameter int COLUMNS = 40,        // columns of the input
    parameter int ROWS = 30,           // cells in each of them
    parameter int WINDOW = 8,          // reference cells along the range, half on each side
    parameter int GUARD = 2,           // guard cells on each side along the range
    parameter int DOPPLER_WINDOW = 4,  // reference cells along the velocities, half on each side
    parameter int DOPPLER_GUARD = 2,   // guard cells on each side along those
    parameter int VARIANT = 3,         // 0 is CELL_AVERAGING, 1 GREATEST_OF, 2 SMALLEST_OF, 3 ORDERED_STATISTIC
    parameter int RANK = 9,            // for the last: so many reference cells must lie below the bound
    parameter int POWER_W = 48,        // bits of a power, which is unsigned
    parameter int SCALE_FRAC = 18,     // fractional bits of the scale
    parameter int SCALE = 18509,       // the code of one over the factor. The bound is a cell's power times this
    parameter int DSP_W = 18           // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [14:0] scale,  // 0 stands for SCALE. It is sampled once a map, before its first cell is tested
    // tdata is a cell's power, and tuser the map's flags.
    input  wire  [POWER_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is a tested cell's power, and tuser {detected, flags}. The flags leave with tlast.
    output logic [POWER_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int COLUMN_W = $clog2(COLUMNS + 1);
    localparam int SCALE_W = 15;  // as the port
    localparam int ROW_W = $clog2(ROWS + 1);
    localparam int COLUMN_REACH = GUARD + WINDOW / 2;
    localparam int ROW_REACH = DOPPLER_GUARD + DOPPLER_WINDOW / 2;
    localparam logic IS_ORDERED = VARIANT == isac_pkg::ORDERED_STATISTIC;

    // Both decisions take the bound, a tree over the reference cells, and some stages of their own.
    localparam int OWN_LATENCY = IS_ORDERED ? isac_pkg::LOG_CODE_LATENCY + 3 : 1;
    localparam int LATENCY = isac_pkg::MAP_CFAR_BOUND_LATENCY + $clog2(WINDOW + DOPPLER_WINDOW) + OWN_LATENCY;

    generate
        if (WINDOW % 2 != 0 || DOPPLER_WINDOW % 2 != 0) begin : check_windows
            ERROR_WINDOW_and_DOPPLER_WINDOW_must_be_even stop ();
        end
        if (2 * COLUMN_REACH >= COLUMNS || 2 * ROW_REACH >= ROWS) begin : check_reach
            ERROR_COLUMNS_and_ROWS_must_hold_the_cross stop ();
        end
        if (SCALE >> SCALE_W != 0) begin : check_scale
            ERROR_SCALE_must_fit_in_15_unsigned_bits stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls the whole core

    // ---- The input: frames of exactly one map
    logic [POWER_W-1:0] framed_power;
    logic [FLAG_W-1:0] framed_flags;
    logic framed_last;
    logic framed_valid;
    isac_framer #(.WIDTH(POWER_W), .SIZE(COLUMNS * ROWS)) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(framed_power), .flags(framed_flags), .last(framed_last), .valid(framed_valid), .ready(ce)
    );

    logic [COLUMN_W-1:0] column;
    logic [ROW_W-1:0] row;
    logic [1:0] unused_ends;
    isac_position #(.COLUMNS(COLUMNS), .ROWS(ROWS)) position (
        .clk, .rst, .ce(ce && framed_valid), .column, .row, .ends_column(unused_ends[0]), .ends_map(unused_ends[1])
    );
    wire completes_a_cross = framed_valid && column >= COLUMN_W'(2 * COLUMN_REACH) && row >= ROW_W'(2 * ROW_REACH);

    // ---- Stage 0: the new cell, with the flags of its map so far
    logic valid_s0;
    logic tests_s0;
    logic last_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic [POWER_W-1:0] cell_s0;
    isac_valid #(.DEPTH(1)) valid_line (.clk, .rst, .ce, .d(framed_valid), .q(valid_s0));
    isac_valid #(.DEPTH(1)) tests_line (.clk, .rst, .ce, .d(completes_a_cross), .q(tests_s0));
    isac_flags gather (.clk, .rst, .ce(ce && framed_valid), .flags(framed_flags), .last(framed_last), .so_far(flags_s0));
    always_ff @(posedge clk) begin
        if (ce) begin
            last_s0 <= framed_last;
            cell_s0 <= framed_power;
        end
    end

    // ---- The scale. The map before is done with it by the first column that holds a cell under test.
    logic [SCALE_W-1:0] map_scale;
    wire takes_scale = column == COLUMN_W'(COLUMN_REACH) && row == 0;
    always_ff @(posedge clk) if (takes_scale) map_scale <= scale != 0 ? scale : SCALE_W'(SCALE);

    // ---- The decision
    logic [POWER_W-1:0] power;
    logic detected;
    generate
        if (IS_ORDERED) begin : by_rank
            isac_map_cfar_ordered #(
                .POWER_W(POWER_W), .ROWS(ROWS), .COLUMN_REACH(COLUMN_REACH), .RANGE_CELLS(WINDOW / 2),
                .ROW_REACH(ROW_REACH), .DOPPLER_CELLS(DOPPLER_WINDOW / 2),
                .SCALE_FRAC(SCALE_FRAC), .RANK(RANK), .DSP_W(DSP_W)
            ) decide (.clk, .rst, .ce, .scale(map_scale), .valid_s0, .cell_s0, .power, .detected);
        end else begin : by_sums
            wire unused = ^RANK;
            isac_map_cfar_sums #(
                .POWER_W(POWER_W), .ROWS(ROWS), .COLUMN_REACH(COLUMN_REACH), .RANGE_CELLS(WINDOW / 2),
                .ROW_REACH(ROW_REACH), .DOPPLER_CELLS(DOPPLER_WINDOW / 2),
                .SCALE_FRAC(SCALE_FRAC), .VARIANT(VARIANT), .DSP_W(DSP_W)
            ) decide (.clk, .rst, .ce, .scale(map_scale), .valid_s0, .cell_s0, .power, .detected);
        end
    endgenerate

    isac_pipe #(.LATENCY(LATENCY), .WIDTH(POWER_W), .USER_W(FLAG_W + 1), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(tests_s0), .last(last_s0), .user({1'b0, flags_s0}),
        .result(power), .raised({detected, FLAG_W'(0)}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
