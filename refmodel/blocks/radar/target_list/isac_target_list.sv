// The list of targets: one record for each group of detections in a map, and then a beat that closes the list.
// See docs/blocks/target_list.md.
//
// Records leave as they are found, so the list needs no memory. Latency 17, from a map's last cell to its closing beat.
`default_nettype none
module isac_target_list #(
    parameter int SYMBOLS = 8,       // M; a power of two. A column has M + 2 cells, or one if M is 1
    parameter int COLUMNS = 20,      // columns of the input
    parameter int ORIGIN = -2,       // the range bin of the first
    parameter int FIRST_LISTED = 2,  // the first column that can hold a target
    parameter int END_LISTED = 18,   // and the one after the last; at most COLUMNS - SPREAD
    parameter int SPREAD = 2,        // columns on each side of a peak that belong to it
    parameter int SKIPS_REST = 1,    // 1: leave out the row at rest, so that the rows beside it are neighbours
    parameter int MAX_TARGETS = 32,  // records in a list
    parameter int IN_W = 48,         // bits of s_axis_tdata, of which the highest are the power
    parameter int POWER_W = 48,      // bits of a power, which is unsigned
    parameter int OUT_W = 49         // bits of each of a record's three numbers, which are signed
) (
    input  wire  clk,
    input  wire  rst,
    // A CFAR's output: tuser is {detected, flags}.
    input  wire  [IN_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is {power, velocity, range}, and tuser {overflow, is_target, flags}.
    // The closing beat has tlast, the flags and the overflow, and in place of a power the number of targets found.
    output logic [3*OUT_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W+1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int ROW_REACH = SYMBOLS > 1 ? 1 : 0;
    localparam int ROWS = SYMBOLS + 2 * ROW_REACH;
    localparam int REST_ROW = SYMBOLS / 2 + ROW_REACH;
    localparam int COLUMN_W = $clog2(COLUMNS + 1);
    localparam int ROW_W = $clog2(ROWS + 1);
    localparam int LENGTH_W = $clog2(POWER_W + 1);
    localparam int CODE_W = LENGTH_W + isac_pkg::CODE_FRAC;
    localparam int FOUND_W = $clog2(COLUMNS * ROWS + MAX_TARGETS);

    localparam int SHARE_W = 8;  // the fractional bits of a range and of a velocity
    localparam int HALF_A_BIN = 1 << (SHARE_W - 1);
    localparam int VELOCITY_W = $clog2(SYMBOLS) + SHARE_W;  // so it wraps around as velocity does
    localparam int LEAST_OUT_W = 24;

    localparam int NEIGHBOURS_STAGE = isac_pkg::LOG_CODE_LATENCY + 1;
    localparam int PEAK_STAGE = NEIGHBOURS_STAGE + 2;
    localparam int SHARE_STAGE = NEIGHBOURS_STAGE + 3 + SHARE_W;

    generate
        if (SYMBOLS != 1 << $clog2(SYMBOLS) || SYMBOLS == 2) begin : check_symbols
            ERROR_SYMBOLS_must_be_1_or_a_power_of_two_from_4 stop ();
        end
        if (SPREAD < 1 || FIRST_LISTED < ROW_REACH * SPREAD || END_LISTED > COLUMNS - SPREAD) begin : check_columns
            ERROR_FIRST_LISTED_and_END_LISTED_must_leave_room_for_a_SPREAD_of_1_or_more stop ();
        end
        if (SKIPS_REST != 0 && SKIPS_REST != ROW_REACH) begin : check_skips_rest
            ERROR_SKIPS_REST_must_be_0_or_1 stop ();
        end
        if (MAX_TARGETS < 1) begin : check_max_targets
            ERROR_MAX_TARGETS_must_be_at_least_1 stop ();
        end
        if (IN_W < POWER_W || OUT_W <= POWER_W || OUT_W < LEAST_OUT_W) begin : check_widths
            ERROR_IN_W_and_OUT_W_must_hold_a_power_and_OUT_W_a_range stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls the whole core

    // ---- Stage 0: frames of exactly one map, and where each cell lies
    logic [POWER_W-1:0] cell_s0;
    logic detected_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic last_s0;
    logic valid_s0;
    wire unused_low_bits = ^s_axis_tdata;
    isac_framer #(.WIDTH(POWER_W + 1), .SIZE(COLUMNS * ROWS)) framer (
        .clk, .rst,
        .s_axis_tdata({s_axis_tuser[FLAG_W], s_axis_tdata[IN_W-1-:POWER_W]}), .s_axis_tuser(s_axis_tuser[FLAG_W-1:0]),
        .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data({detected_s0, cell_s0}), .flags(flags_s0), .last(last_s0), .valid(valid_s0), .ready(ce)
    );

    logic [COLUMN_W-1:0] column_s0;
    logic [ROW_W-1:0] row_s0;
    logic [1:0] unused_ends;
    isac_position #(.COLUMNS(COLUMNS), .ROWS(ROWS)) position (
        .clk, .rst, .ce(ce && valid_s0),
        .column(column_s0), .row(row_s0), .ends_column(unused_ends[0]), .ends_map(unused_ends[1])
    );
    wire kept_s0 = valid_s0 && (SKIPS_REST == 0 || row_s0 != ROW_W'(REST_ROW));

    // Each cell that is kept completes the neighbours of one that lies SPREAD columns before it, in the last row kept.
    logic [ROW_W-1:0] tested_row_s0;
    always_ff @(posedge clk) if (ce && kept_s0) tested_row_s0 <= row_s0;
    wire signed [31:0] tested_column_s0 = 32'(column_s0) - SPREAD;
    wire has_listed_row_s0 = ROW_REACH == 0 || row_s0 > ROW_W'(1);
    wire tests_s0 = kept_s0 && has_listed_row_s0 && tested_column_s0 >= FIRST_LISTED && tested_column_s0 < END_LISTED;

    // ---- Stages 1 to 5: is that one a peak?
    logic [SPREAD-1:0] absent_s0;
    logic [SPREAD-1:0] absent_s3;
    always_comb for (int c = 0; c < SPREAD; c++) absent_s0[c] = tested_column_s0 < SPREAD - c;
    isac_delay #(.WIDTH(SPREAD), .DEPTH(NEIGHBOURS_STAGE)) absent_line (.clk, .ce, .d(absent_s0), .q(absent_s3));

    logic [POWER_W-1:0] power_s3;
    logic [3*CODE_W-1:0] along_range_s3;
    logic [3*CODE_W-1:0] along_doppler_s3;
    logic is_peak_s5;
    isac_target_list_peak #(
        .POWER_W(POWER_W), .LENGTH_W(LENGTH_W), .ROWS(ROWS - SKIPS_REST), .SPREAD(SPREAD), .ROW_REACH(ROW_REACH)
    ) peak (
        .clk, .rst, .ce, .valid_s0(kept_s0), .cell_s0, .detected_s0, .absent_s3,
        .power_s3, .along_range_s3, .along_doppler_s3, .is_peak_s5
    );

    // ---- Stages 4 to 14: where in its bin it lies
    logic [SHARE_W-1:0] range_share_s14;
    logic [SHARE_W-1:0] velocity_share_s14;
    isac_target_list_share #(.CODE_W(CODE_W), .SHARE_W(SHARE_W)) in_range (
        .clk, .ce, .earlier(along_range_s3[0+:CODE_W]), .peak(along_range_s3[CODE_W+:CODE_W]),
        .later(along_range_s3[2*CODE_W+:CODE_W]), .share(range_share_s14)
    );
    isac_target_list_share #(.CODE_W(CODE_W), .SHARE_W(SHARE_W)) in_velocity (
        .clk, .ce, .earlier(along_doppler_s3[0+:CODE_W]), .peak(along_doppler_s3[CODE_W+:CODE_W]),
        .later(along_doppler_s3[2*CODE_W+:CODE_W]), .share(velocity_share_s14)
    );

    logic tests_s5;
    logic is_target_s14;
    logic [COLUMN_W-1:0] column_s14;
    logic [ROW_W-1:0] row_s14;
    logic [POWER_W-1:0] power_s14;
    isac_valid #(.DEPTH(PEAK_STAGE)) tests_line (.clk, .rst, .ce, .d(tests_s0), .q(tests_s5));
    isac_valid #(.DEPTH(SHARE_STAGE - PEAK_STAGE)) target_line (
        .clk, .rst, .ce, .d(tests_s5 && is_peak_s5), .q(is_target_s14)
    );
    isac_delay #(.WIDTH(COLUMN_W + ROW_W), .DEPTH(SHARE_STAGE)) place_line (
        .clk, .ce, .d({column_s0, tested_row_s0}), .q({column_s14, row_s14})
    );
    isac_delay #(.WIDTH(POWER_W), .DEPTH(SHARE_STAGE - NEIGHBOURS_STAGE)) power_line (
        .clk, .ce, .d(power_s3), .q(power_s14)
    );

    // ---- The closing beat follows the map's last cell, in the place of the next map's first, which is never tested
    logic [FLAG_W-1:0] flags_s1;
    logic [FLAG_W-1:0] closing_flags_s14;
    logic closes_s14;
    isac_flags gather (.clk, .rst, .ce(ce && valid_s0), .flags(flags_s0), .last(last_s0), .so_far(flags_s1));
    isac_delay #(.WIDTH(FLAG_W), .DEPTH(SHARE_STAGE)) flags_line (.clk, .ce, .d(flags_s1), .q(closing_flags_s14));
    isac_valid #(.DEPTH(SHARE_STAGE + 1)) closing_line (.clk, .rst, .ce, .d(valid_s0 && last_s0), .q(closes_s14));

    logic [FOUND_W-1:0] found;
    always_ff @(posedge clk) begin
        if (rst || (ce && closes_s14)) found <= '0;
        else if (ce && is_target_s14) found <= found + 1'b1;
    end
    wire is_listed_s14 = is_target_s14 && found < FOUND_W'(MAX_TARGETS);
    wire overflow_s14 = closes_s14 && found > FOUND_W'(MAX_TARGETS);

    // ---- Stage 15: the record
    localparam int RANGE_OFFSET = (ORIGIN - SPREAD) * 2 ** SHARE_W - HALF_A_BIN;
    localparam int VELOCITY_OFFSET = -REST_ROW * 2 ** SHARE_W - HALF_A_BIN;
    wire [ROW_W-1:0] map_row_s14 = ROW_REACH != 0 ? row_s14 : '0;
    wire signed [LEAST_OUT_W-1:0] range_s14 = LEAST_OUT_W'({column_s14, range_share_s14}) + LEAST_OUT_W'(RANGE_OFFSET);
    wire signed [VELOCITY_W-1:0] velocity_s14 =
        VELOCITY_W'({map_row_s14, velocity_share_s14}) + VELOCITY_W'(VELOCITY_OFFSET);

    logic [3*OUT_W-1:0] record_s15;
    always_ff @(posedge clk) begin
        if (ce) begin
            if (closes_s14) record_s15 <= {OUT_W'(found), (2 * OUT_W)'(0)};
            else record_s15 <= {OUT_W'(power_s14), OUT_W'(velocity_s14), OUT_W'(range_s14)};
        end
    end

    wire [FLAG_W-1:0] shown_flags_s14 = closes_s14 ? closing_flags_s14 : '0;
    isac_pipe #(.LATENCY(1), .WIDTH(3 * OUT_W), .USER_W(FLAG_W + 2)) pipe (
        .clk, .rst, .ce,
        .valid(is_listed_s14 || closes_s14), .last(closes_s14), .user({overflow_s14, !closes_s14, shown_flags_s14}),
        .result(record_s15), .raised((FLAG_W + 2)'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
