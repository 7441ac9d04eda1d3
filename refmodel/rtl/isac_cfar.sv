// Detection at a constant false-alarm rate (CFAR), one cell a clock, without a divider. See docs/cfar.md.
//
//     | lag: WINDOW / 2 cells | GUARD cells | the cell under test | GUARD cells | lead: WINDOW / 2 cells |
//
// A cell is detected if its power exceeds a threshold: a level taken from the two sums, times a factor.
// A whole frame is stored before its first cell is tested. Latency SIZE + 12.
module isac_cfar #(
    parameter int SIZE = 64,           // N, the cells in a frame; a power of two
    parameter int WINDOW = 16,         // W, the reference cells, half on each side
    parameter int GUARD = 2,           // G, the guard cells on each side
    parameter int VARIANT = 0,         // the level: 0 is CELL_AVERAGING, 1 GREATEST_OF, 2 SMALLEST_OF
    parameter int ONE_SIDED = 0,       // 1: a cell near an end uses only the side within the frame; 0: cyclic edges
    parameter int POWER_W = 42,        // bits of a power, and of a threshold; both are unsigned
    parameter int FACTOR_FRAC = 18,    // fractional bits of every factor
    parameter int FACTOR = 18863,      // the code that multiplies the level, unless the port `factor` gives another
    parameter int EDGE_FACTOR = 18863  // likewise for a cell that uses one side, and the port `edge_factor`
) (
    input  logic clk,
    input  logic rst,
    // These two are sampled once a frame, just after its last cell has come in.
    input  logic [16:0] factor,       // 0 stands for FACTOR
    input  logic [16:0] edge_factor,  // 0 stands for EDGE_FACTOR
    // tdata is a cell's power, and tuser the frame's flags.
    input  logic [POWER_W-1:0] s_axis_tdata,
    input  logic [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  logic s_axis_tlast,
    input  logic s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is {power, threshold}, and tuser {detected, flags}. The flags leave with tlast.
    output logic [2*POWER_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  logic m_axis_tready
);
    localparam int CELL_AVERAGING = 0;  // lead + lag
    localparam int GREATEST_OF = 1;     // max(lead, lag)
    localparam int SMALLEST_OF = 2;     // min(lead, lag)

    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int INDEX_W = $clog2(SIZE);
    localparam int REACH = GUARD + WINDOW / 2;  // from the cell under test to its farthest reference cell
    localparam int SUM_W = POWER_W + $clog2(WINDOW);
    localparam int FACTOR_W = 17;                             // as the two ports
    localparam int PRODUCT_W = (SUM_W + 1) + (FACTOR_W + 1);  // the multiplier is signed, so each input gains a zero

    // The stage at which each value is ready, counted from the read address.
    localparam int TAP_STAGE = 2;
    localparam int CHANGE_STAGE = TAP_STAGE + 1;
    localparam int SUM_STAGE = CHANGE_STAGE + 1;
    localparam int LEVEL_STAGE = SUM_STAGE + 2;
    localparam int THRESHOLD_STAGE = LEVEL_STAGE + isac_pkg::MULTIPLY_LATENCY + 1;
    localparam int LATENCY = THRESHOLD_STAGE + 1;

    generate
        if (WINDOW < 2 || WINDOW % 2 != 0) begin : check_window
            ERROR_WINDOW_must_be_even_and_at_least_2 stop ();
        end
        if (GUARD < 0) begin : check_guard
            ERROR_GUARD_must_not_be_negative stop ();
        end
        if (2 * REACH >= SIZE) begin : check_reach
            ERROR_WINDOW_and_twice_GUARD_must_be_less_than_SIZE stop ();
        end
        if (VARIANT != CELL_AVERAGING && VARIANT != GREATEST_OF && VARIANT != SMALLEST_OF) begin : check_variant
            ERROR_VARIANT_must_be_0_1_or_2 stop ();
        end
        if (ONE_SIDED != 0 && ONE_SIDED != 1) begin : check_one_sided
            ERROR_ONE_SIDED_must_be_0_or_1 stop ();
        end
        if (POWER_W < 1) begin : check_power_w
            ERROR_POWER_W_must_be_at_least_1 stop ();
        end
        if (FACTOR_FRAC < 0) begin : check_factor_frac
            ERROR_FACTOR_FRAC_must_not_be_negative stop ();
        end
        if (FACTOR >> FACTOR_W != 0 || EDGE_FACTOR >> FACTOR_W != 0) begin : check_factors
            ERROR_FACTOR_and_EDGE_FACTOR_must_fit_in_17_unsigned_bits stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls the whole core

    // ---- The input: frames of exactly SIZE cells, which are written a clock later
    logic framed_valid;
    logic [FLAG_W-1:0] framed_flags;
    logic [POWER_W-1:0] framed_power;
    logic unused_last;
    isac_framer #(.WIDTH(POWER_W), .SIZE(SIZE), .RECOVERS(1)) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(framed_power), .flags(framed_flags), .last(unused_last), .valid(framed_valid), .ready(ce)
    );

    logic writing;
    logic [FLAG_W-1:0] write_flags;
    logic [POWER_W-1:0] write_power;
    isac_valid #(.DEPTH(1)) writing_line (.clk, .rst, .ce, .d(framed_valid), .q(writing));

    always_ff @(posedge clk) begin
        if (ce) begin
            write_flags <= framed_flags;
            write_power <= framed_power;
        end
    end

    // ---- Stage 0: the address of the cell under test
    logic write_bank;
    logic [INDEX_W-1:0] write_index;
    logic reading_s0;
    logic read_last_s0;
    logic [FLAG_W-1:0] read_flags_s0;
    logic read_bank_s0;
    logic [INDEX_W-1:0] read_index_s0;
    isac_frame_buffer #(.SIZE(SIZE)) addresses (
        .clk, .rst, .ce,
        .writing, .write_flags, .write_bank, .write_index,
        .reading(reading_s0), .read_last(read_last_s0), .read_flags(read_flags_s0),
        .read_bank(read_bank_s0), .read_index(read_index_s0)
    );

    wire starting_s0 = reading_s0 && read_index_s0 == 0;
    logic starting_s3;
    logic starting_s4;
    isac_delay #(.WIDTH(1), .DEPTH(CHANGE_STAGE)) starting_line_s3 (.clk, .ce, .d(starting_s0), .q(starting_s3));
    isac_delay #(.WIDTH(1), .DEPTH(1)) starting_line_s4 (.clk, .ce, .d(starting_s3), .q(starting_s4));

    wire near_start_s0 = ONE_SIDED != 0 && read_index_s0 < INDEX_W'(REACH);
    wire near_end_s0 = ONE_SIDED != 0 && read_index_s0 >= INDEX_W'(SIZE - REACH);
    logic near_start_s4;
    logic near_end_s4;
    isac_delay #(.WIDTH(1), .DEPTH(SUM_STAGE)) near_start_line (.clk, .ce, .d(near_start_s0), .q(near_start_s4));
    isac_delay #(.WIDTH(1), .DEPTH(SUM_STAGE)) near_end_line (.clk, .ce, .d(near_end_s0), .q(near_end_s4));

    // ---- Stages 1 to 4: the cell under test and the two sums, from five copies of the frame
    logic [POWER_W-1:0] power_s2;
    logic [SUM_W-1:0] lead_s4;
    logic [SUM_W-1:0] lag_s4;
    isac_cfar_tap #(.SIZE(SIZE), .POWER_W(POWER_W), .OFFSET(0)) under_test (
        .clk, .ce,
        .writing, .write_bank, .write_index, .write_power,
        .read_bank_s0, .read_index_s0, .power_s2
    );
    isac_cfar_side #(.SIZE(SIZE), .POWER_W(POWER_W), .SUM_W(SUM_W), .FIRST(GUARD + 1), .LAST(REACH)) lead_side (
        .clk, .rst, .ce,
        .writing, .write_bank, .write_index, .write_power,
        .read_bank_s0, .read_index_s0, .starting_s0, .starting_s3, .sum_s4(lead_s4)
    );
    isac_cfar_side #(.SIZE(SIZE), .POWER_W(POWER_W), .SUM_W(SUM_W), .FIRST(-REACH), .LAST(-GUARD - 1)) lag_side (
        .clk, .rst, .ce,
        .writing, .write_bank, .write_index, .write_power,
        .read_bank_s0, .read_index_s0, .starting_s0, .starting_s3, .sum_s4(lag_s4)
    );

    // ---- Once a frame: sample the factors, and put them in force as its cell 0 reaches stage 5
    logic [FACTOR_W-1:0] sampled_factor;
    logic [FACTOR_W-1:0] sampled_edge_factor;
    always_ff @(posedge clk) begin
        if (ce && starting_s0) begin
            sampled_factor <= factor;
            sampled_edge_factor <= edge_factor;
        end
    end

    logic [FACTOR_W-1:0] inner_factor_s5;
    logic [FACTOR_W-1:0] edge_factor_s5;
    always_ff @(posedge clk) begin
        if (ce && starting_s4) begin
            inner_factor_s5 <= sampled_factor != 0 ? sampled_factor : FACTOR_W'(FACTOR);
            edge_factor_s5 <= sampled_edge_factor != 0 ? sampled_edge_factor : FACTOR_W'(EDGE_FACTOR);
        end
    end

    // ---- Stage 5: choose the sides that make the level
    wire at_edge_s4 = near_start_s4 || near_end_s4;
    wire lead_greater_s4 = lead_s4 > lag_s4;
    wire lead_wins_s4 = VARIANT == GREATEST_OF ? lead_greater_s4 : !lead_greater_s4;
    logic [SUM_W-1:0] lead_s5;
    logic [SUM_W-1:0] lag_s5;
    logic at_edge_s5;
    logic use_lead_s5;
    logic use_lag_s5;
    always_ff @(posedge clk) begin
        if (ce) begin
            lead_s5 <= lead_s4;
            lag_s5 <= lag_s4;
            at_edge_s5 <= at_edge_s4;
            if (at_edge_s4) begin
                use_lead_s5 <= near_start_s4;
                use_lag_s5 <= near_end_s4;
            end else if (VARIANT == CELL_AVERAGING) begin
                use_lead_s5 <= 1'b1;
                use_lag_s5 <= 1'b1;
            end else begin
                use_lead_s5 <= lead_wins_s4;
                use_lag_s5 <= !lead_wins_s4;
            end
        end
    end

    // ---- Stage 6: the level, and the factor that scales it
    logic [SUM_W-1:0] level_s6;
    logic [FACTOR_W-1:0] scale_s6;
    always_ff @(posedge clk) begin
        if (ce) begin
            level_s6 <= (use_lead_s5 ? lead_s5 : '0) + (use_lag_s5 ? lag_s5 : '0);
            scale_s6 <= at_edge_s5 ? edge_factor_s5 : inner_factor_s5;
        end
    end

    // ---- Stages 7 and 8: their exact product
    logic [PRODUCT_W-1:0] product_s8;
    isac_multiply #(.A_W(SUM_W + 1), .B_W(FACTOR_W + 1)) multiply (
        .clk, .ce, .a({1'b0, level_s6}), .b({1'b0, scale_s6}), .p(product_s8)
    );

    // ---- Stage 9: the threshold, rounded down and saturated. No power passes a saturated one, so it raises no flag.
    wire [PRODUCT_W-1:0] scaled_s8 = product_s8 >> FACTOR_FRAC;
    wire too_large_s8 = |scaled_s8[PRODUCT_W-1:POWER_W];
    logic [POWER_W-1:0] threshold_s9;
    always_ff @(posedge clk) begin
        if (ce) threshold_s9 <= too_large_s8 ? '1 : scaled_s8[POWER_W-1:0];
    end

    logic [POWER_W-1:0] power_s9;
    isac_delay #(.WIDTH(POWER_W), .DEPTH(THRESHOLD_STAGE - TAP_STAGE)) power_line (
        .clk, .ce, .d(power_s2), .q(power_s9)
    );

    // ---- Stage 10: the decision
    logic detected_s10;
    logic [POWER_W-1:0] power_s10;
    logic [POWER_W-1:0] threshold_s10;
    always_ff @(posedge clk) begin
        if (ce) begin
            detected_s10 <= power_s9 > threshold_s9;
            power_s10 <= power_s9;
            threshold_s10 <= threshold_s9;
        end
    end

    isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * POWER_W), .USER_W(FLAG_W + 1), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(reading_s0), .last(read_last_s0), .user({1'b0, read_flags_s0}),
        .result({power_s10, threshold_s10}), .raised({detected_s10, FLAG_W'(0)}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
