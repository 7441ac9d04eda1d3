// Detection at a constant false-alarm rate (CFAR), one cell a clock, without a divider. See docs/blocks/cfar.md.
//
//     | lag: WINDOW / 2 cells | GUARD cells | the cell under test | GUARD cells | lead: WINDOW / 2 cells |
//
// A cell is detected if its power exceeds a threshold: a level taken from the reference cells, times a factor.
// A whole frame is stored before its first cell is tested. Latency SIZE + 6 + LEVEL_STAGE.
`default_nettype none
module isac_cfar #(
    parameter int SIZE = 64,           // N, the cells in a frame; a power of two
    parameter int WINDOW = 16,         // W, the reference cells, half on each side
    parameter int GUARD = 2,           // G, the guard cells on each side
    parameter int VARIANT = 0,         // 0 is CELL_AVERAGING, 1 GREATEST_OF, 2 SMALLEST_OF, 3 ORDERED_STATISTIC
    parameter int RANK = 12,           // for the last: which reference cell is the level, where 1 is the weakest
    parameter int EDGE_RANK = 6,       // likewise for a cell that uses one side
    parameter int ONE_SIDED = 0,       // 1: a cell near an end uses only the side within the frame; 0: cyclic edges
    parameter int POWER_W = 42,        // bits of a power, and of a threshold; both are unsigned
    parameter int FACTOR_FRAC = 18,    // fractional bits of every factor
    parameter int PROFILES = 1,        // sets of factors
    // A list: for each profile, the code that multiplies the level, unless the port `factor` gives another
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] FACTORS = 32'd18863,
    // Likewise for a cell that uses one side, and the port `edge_factor`
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] EDGE_FACTORS = 32'd18863,
    parameter int DSP_W = 18           // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // These two are sampled once a frame, just after its last cell has come in.
    input  wire  [16:0] factor,       // 0 stands for the profile's entry of FACTORS
    input  wire  [16:0] edge_factor,  // likewise of EDGE_FACTORS
    // tdata is a cell's power, and tuser {profile, flags}. There is no profile if PROFILES is 1.
    // A frame has the profile of its first cell; past the last, the last is used.
    input  wire  [POWER_W-1:0] s_axis_tdata,
    input  wire  [$clog2(PROFILES)+isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata is {power, threshold}, and tuser {detected, flags}. The flags leave with tlast.
    output logic [2*POWER_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int PROFILE_W = PROFILES > 1 ? $clog2(PROFILES) : 1;
    localparam int INDEX_W = $clog2(SIZE);
    localparam int REACH = GUARD + WINDOW / 2;  // from the cell under test to its farthest reference cell
    localparam logic IS_ORDERED = VARIANT == isac_pkg::ORDERED_STATISTIC;
    localparam int SPLITS = 1 + (2 * RANK > WINDOW ? WINDOW - RANK : RANK);  // see isac_cfar_ordered
    localparam int LEVEL_W = IS_ORDERED ? POWER_W : POWER_W + $clog2(WINDOW);
    localparam int FACTOR_W = 17;                               // as the two ports
    localparam int PRODUCT_W = (LEVEL_W + 1) + (FACTOR_W + 1);  // the multiplier is signed, so each input gains a zero
    localparam logic [ENTRY_W-1:0] BEYOND_A_FACTOR = {ENTRY_W{1'b1}} << FACTOR_W;

    // The stage at which each value is ready, counted from the read address.
    localparam int TAP_STAGE = 2;
    localparam int LEVEL_STAGE = IS_ORDERED ? isac_pkg::LOG_CODE_LATENCY + 6 + $clog2(SPLITS) : 6;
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
        if (VARIANT < isac_pkg::CELL_AVERAGING || VARIANT > isac_pkg::ORDERED_STATISTIC) begin : check_variant
            ERROR_VARIANT_must_be_0_to_3 stop ();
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
        if (((FACTORS | EDGE_FACTORS) & {PROFILES{BEYOND_A_FACTOR}}) != 0) begin : check_factors
            ERROR_FACTORS_and_EDGE_FACTORS_must_fit_in_17_unsigned_bits stop ();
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
        .s_axis_tdata, .s_axis_tuser(s_axis_tuser[0+:FLAG_W]), .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(framed_power), .flags(framed_flags), .last(unused_last), .valid(framed_valid), .ready(ce)
    );

    logic writing;
    logic [FLAG_W-1:0] write_flags;
    logic [PROFILE_W-1:0] write_profile;  // it counts only for a frame's first cell, which is never filled in
    logic [POWER_W-1:0] write_power;
    isac_valid #(.DEPTH(1)) writing_line (.clk, .rst, .ce, .d(framed_valid), .q(writing));

    always_ff @(posedge clk) begin
        if (ce) begin
            write_flags <= framed_flags;
            write_profile <= PROFILE_W'({1'b0, s_axis_tuser} >> FLAG_W);
            write_power <= framed_power;
        end
    end

    // ---- Stage 0: the address of the cell under test
    logic [INDEX_W-1:0] write_index;
    logic reading_s0;
    logic read_last_s0;
    logic [FLAG_W-1:0] read_flags_s0;
    logic [INDEX_W-1:0] read_index_s0;
    logic [1:0] unused_banks;
    isac_frame_buffer #(.SIZE(SIZE)) addresses (
        .clk, .rst, .ce,
        .writing, .write_flags, .write_bank(unused_banks[0]), .write_index,
        .reading(reading_s0), .read_last(read_last_s0), .read_flags(read_flags_s0),
        .read_bank(unused_banks[1]), .read_index(read_index_s0)
    );

    wire starting_s0 = reading_s0 && read_index_s0 == 0;
    wire near_start_s0 = ONE_SIDED != 0 && read_index_s0 < INDEX_W'(REACH);
    wire near_end_s0 = ONE_SIDED != 0 && read_index_s0 >= INDEX_W'(SIZE - REACH);

    // ---- Up to LEVEL_STAGE: its power, and its level
    logic [POWER_W-1:0] power_s2;
    logic [LEVEL_W-1:0] level;
    generate
        if (IS_ORDERED) begin : by_rank
            isac_cfar_ordered #(
                .SIZE(SIZE), .WINDOW(WINDOW), .GUARD(GUARD), .RANK(RANK), .EDGE_RANK(EDGE_RANK), .SPLITS(SPLITS),
                .POWER_W(POWER_W)
            ) reference_cells (
                .clk, .rst, .ce, .writing, .write_index, .write_power,
                .read_index_s0, .starting_s0, .near_start_s0, .near_end_s0, .power_s2, .level
            );
        end else begin : by_sums
            wire unused = ^EDGE_RANK;
            isac_cfar_sums #(
                .SIZE(SIZE), .WINDOW(WINDOW), .GUARD(GUARD), .VARIANT(VARIANT), .POWER_W(POWER_W), .SUM_W(LEVEL_W)
            ) reference_cells (
                .clk, .rst, .ce, .writing, .write_index, .write_power,
                .read_index_s0, .starting_s0, .near_start_s0, .near_end_s0, .power_s2, .level
            );
        end
    endgenerate

    // ---- Once a frame: sample the factors, and put them in force a clock before the level of its cell 0 is ready
    function automatic logic [FACTOR_W-1:0] entry_of(
        input logic [ENTRY_W*PROFILES-1:0] factors, input logic [PROFILE_W-1:0] profile
    );
        entry_of = factors[0+:FACTOR_W];
        for (int p = 1; p < PROFILES; p++) if (profile >= PROFILE_W'(p)) entry_of = factors[ENTRY_W*p+:FACTOR_W];
    endfunction

    logic [PROFILE_W-1:0] written_profile;  // of the frame that is coming in
    always_ff @(posedge clk) if (ce && writing && write_index == 0) written_profile <= write_profile;

    logic [PROFILE_W-1:0] sampled_profile;
    logic [FACTOR_W-1:0] sampled_factor;
    logic [FACTOR_W-1:0] sampled_edge_factor;
    always_ff @(posedge clk) begin
        if (ce && starting_s0) begin
            sampled_factor <= factor;
            sampled_profile <= written_profile;
            sampled_edge_factor <= edge_factor;
        end
    end

    logic takes_factors;
    logic [FACTOR_W-1:0] inner_scale;
    logic [FACTOR_W-1:0] edge_scale;
    isac_delay #(.WIDTH(1), .DEPTH(LEVEL_STAGE - 2)) starting_line (.clk, .ce, .d(starting_s0), .q(takes_factors));
    always_ff @(posedge clk) begin
        if (ce && takes_factors) begin
            inner_scale <= sampled_factor != 0 ? sampled_factor : entry_of(FACTORS, sampled_profile);
            edge_scale <= sampled_edge_factor != 0 ? sampled_edge_factor : entry_of(EDGE_FACTORS, sampled_profile);
        end
    end

    // ---- At LEVEL_STAGE: the factor that scales this cell's level
    logic at_edge;
    logic [FACTOR_W-1:0] scale;
    isac_delay #(.WIDTH(1), .DEPTH(LEVEL_STAGE - 1)) edge_line (.clk, .ce, .d(near_start_s0 || near_end_s0), .q(at_edge));
    always_ff @(posedge clk) if (ce) scale <= at_edge ? edge_scale : inner_scale;

    // ---- The next two stages: their exact product
    logic [PRODUCT_W-1:0] product;
    isac_multiply #(.A_W(LEVEL_W + 1), .B_W(FACTOR_W + 1), .DSP_W(DSP_W)) multiply (
        .clk, .ce, .a({1'b0, level}), .b({1'b0, scale}), .p(product)
    );

    // ---- At THRESHOLD_STAGE: rounded down and saturated. No power passes a saturated one, so it raises no flag.
    wire [PRODUCT_W-1:0] scaled = product >> FACTOR_FRAC;
    wire too_large = |scaled[PRODUCT_W-1:POWER_W];
    logic [POWER_W-1:0] threshold;
    always_ff @(posedge clk) begin
        if (ce) threshold <= too_large ? '1 : scaled[POWER_W-1:0];
    end

    logic [POWER_W-1:0] power;
    isac_delay #(.WIDTH(POWER_W), .DEPTH(THRESHOLD_STAGE - TAP_STAGE)) power_line (.clk, .ce, .d(power_s2), .q(power));

    // ---- The last stage: the decision
    logic detected;
    logic [2*POWER_W-1:0] result;
    always_ff @(posedge clk) begin
        if (ce) begin
            detected <= power > threshold;
            result <= {power, threshold};
        end
    end

    isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * POWER_W), .USER_W(FLAG_W + 1), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(reading_s0), .last(read_last_s0), .user({1'b0, read_flags_s0}),
        .result, .raised({detected, FLAG_W'(0)}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
