// The paper's demapper for GPAS and PSK: symbols -> LLRs, one symbol a clock. See docs/blocks/demapper.md.
// Latency CORDIC_STEPS + 13.
// An SNR input adds 5 clocks.
//
//     amplitude bit m:     amplitude<m>(radius)
//     phase bits 0 and 1:  cartesian(|Q|) with the sign of Q, and cartesian(|I|) with the sign of I
//     phase bit p >= 2:    angular<p - 2>(angle) radial(radius)
//
// The lists hold the amplitude tables and the cartesian one, and with more than two phase bits then the radial table
// and the angular ones. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_polar #(
    parameter int BITS = 6,            // bits in a label, and so LLRs in a beat
    parameter int IN_W = 10,           // bits of I, and of Q
    parameter int KNOT_W = 11,         // bits of a knot
    parameter int SHIFT = 10,          // low bits of a raw LLR that are rounded away
    parameter int LLR_W = 8,           // bits of an LLR
    parameter int BANKS = 1,           // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,          // bits of a bank's number
    parameter int SNR_W = 0,           // bits of the SNR code above it in tuser: 8, or 0 for none
    parameter int RUNGS = 1,           // sets of tables in each bank, of which the SNR chooses one
    parameter int FLAGS_W = 0,         // bits of tuser above those, which are passed on
    parameter int AMPLITUDE_BITS = 2,  // the first bits of a label, which choose the ring; the rest choose the phase
    parameter int CORDIC_STEPS = 10,   // each gives about one bit of the angle
    parameter int TABLES = 6,          // amplitude, cartesian, radial and angular tables in all
    // For each step: its angle, where a quarter turn is 2^(IN_W + 3)
    parameter logic [isac_pkg::ENTRY_W*CORDIC_STEPS-1:0] CORDIC_TURNS =
        {32'd10, 32'd20, 32'd41, 32'd81, 32'd163, 32'd326, 32'd649, 32'd1278, 32'd2418, 32'd4096},
    // For each table: its knots in one bank
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_KNOTS = {32'd33, 32'd17, 32'd40, 32'd40, 32'd40, 32'd40},
    // For each table: a coarse segment is 2^step codes long
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_STEPS = {32'd5, 32'd6, 32'd9, 32'd7, 32'd8, 32'd8},
    // For each table: a fine segment is 2^zoom times shorter
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_ZOOMS = {32'd0, 32'd0, 32'd5, 32'd5, 32'd4, 32'd4},
    // For each table: the number of fine segments
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_FINE = {32'd0, 32'd0, 32'd36, 32'd36, 32'd33, 32'd33},
    // For each table: low bits of the position in a segment that are ignored
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_DROPPED = '0,
    // For each lane of the output: the raw LLR that it takes
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_SOURCES = {32'd5, 32'd4, 32'd3, 32'd2, 32'd1, 32'd0},
    // For each lane of the output: 1 to negate it
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_NEGATED = '0,
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: {Q, I}. tuser: {flags, SNR, bank}; past the last bank, the last is used
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [FLAGS_W+SNR_W+BANK_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: the LLRs, lane 0 lowest. tuser: {flags, one of them saturated}
    output logic [BITS*LLR_W-1:0] m_axis_tdata,
    output logic [FLAGS_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int RAW_W = 2 * KNOT_W;  // a raw LLR is a knot times a gain, or a knot with the point of that product
    localparam int GAIN_FRAC = KNOT_W - isac_pkg::GAIN_WHOLE_BITS;
    localparam int SETS = BANKS * RUNGS;  // of tables
    localparam int SET_W = BANK_W + $clog2(RUNGS);
    localparam int SIZE_W = IN_W - 1;
    localparam int RADIUS_W = IN_W + 1;
    localparam int ANGLE_W = IN_W;

    localparam int PHASE_BITS = BITS - AMPLITUDE_BITS;
    localparam int CARTESIAN_BITS = PHASE_BITS > 1 ? 2 : 1;
    localparam int ANGULAR_BITS = PHASE_BITS - CARTESIAN_BITS;

    localparam int CARTESIAN_TABLE = AMPLITUDE_BITS;
    localparam int RADIAL_TABLE = CARTESIAN_TABLE + 1;
    localparam int FIRST_ANGULAR_TABLE = RADIAL_TABLE + 1;

    localparam int CORDIC_LATENCY = CORDIC_STEPS + isac_pkg::CORDIC_OUTPUT_LATENCY;
    localparam int POLAR_LATENCY = isac_pkg::MAGNITUDE_LATENCY + CORDIC_LATENCY;
    localparam int RAW_LATENCY = POLAR_LATENCY + isac_pkg::PWL_LATENCY + isac_pkg::MULTIPLY_LATENCY;

    generate
        if (IN_W < 3) begin : check_in_w
            ERROR_IN_W_must_be_at_least_3 stop ();
        end
        if (GAIN_FRAC < 0) begin : check_knot_w
            ERROR_KNOT_W_must_be_at_least_3 stop ();
        end
        if (AMPLITUDE_BITS < 0 || PHASE_BITS < 1) begin : check_amplitude_bits
            ERROR_AMPLITUDE_BITS_must_be_0_to_BITS_minus_1 stop ();
        end
        if (TABLES != (ANGULAR_BITS > 0 ? FIRST_ANGULAR_TABLE + ANGULAR_BITS : CARTESIAN_TABLE + 1))
        begin : check_tables
            ERROR_TABLES_must_count_the_amplitude_cartesian_radial_and_angular_tables stop ();
        end
    endgenerate

    logic ce;
    assign s_axis_tready = ce && !rst;

    // Stage 1: fold the symbol into the first quadrant.
    wire [IN_W-1:0] i_s0 = s_axis_tdata[0+:IN_W];
    wire [IN_W-1:0] q_s0 = s_axis_tdata[IN_W+:IN_W];
    logic [SIZE_W-1:0] size_i_s1;
    logic [SIZE_W-1:0] size_q_s1;
    isac_magnitude #(.WIDTH(IN_W)) magnitude_i (.clk, .ce, .x(i_s0), .size(size_i_s1));
    isac_magnitude #(.WIDTH(IN_W)) magnitude_q (.clk, .ce, .x(q_s0), .size(size_q_s1));

    // The CORDIC. The stages below count from its end.
    logic [RADIUS_W-1:0] radius_s0;
    logic [ANGLE_W-1:0] angle_s0;
    isac_cordic #(.WIDTH(IN_W), .STEPS(CORDIC_STEPS), .TURNS(CORDIC_TURNS)) cordic (
        .clk, .ce, .a(size_i_s1), .b(size_q_s1), .radius(radius_s0), .angle(angle_s0));

    logic [SET_W-1:0] table_set_s0;
    isac_demapper_snr_bin #(
        .LATENCY(POLAR_LATENCY), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS), .ROM(ROM)
    ) snr_bins (.clk, .ce, .choice(s_axis_tuser[0+:SNR_W+BANK_W]), .table_set(table_set_s0));

    logic [BITS*RAW_W-1:0] raw_s8;
    logic [BITS-1:0] negative_s8;
    genvar m;
    genvar p;
    genvar t;
    generate
        for (m = 0; m < AMPLITUDE_BITS; m++) begin : amplitude
            // Stages 1 to 6: the bit's table.
            localparam int AT = ENTRY_W * m;  // where the lists hold this table
            logic signed [KNOT_W-1:0] level_s6;
            isac_pwl #(
                .IN_W(RADIUS_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_amplitude"}), .NUMBER(m)
            ) curve (.clk, .ce, .x(radius_s0), .bank(table_set_s0), .y(level_s6));

            // Stages 7 and 8: wait for the angular bits.
            logic signed [KNOT_W-1:0] level_s8;
            isac_delay #(.WIDTH(KNOT_W), .DEPTH(isac_pkg::MULTIPLY_LATENCY)) level_line (
                .clk, .ce, .d(level_s6), .q(level_s8));
            assign raw_s8[m*RAW_W+:RAW_W] = RAW_W'(level_s8) << GAIN_FRAC;
            assign negative_s8[m] = 1'b0;
        end

        for (p = 0; p < CARTESIAN_BITS; p++) begin : cartesian
            localparam int LABEL_BIT = AMPLITUDE_BITS + p;

            // Beside the CORDIC: Q for phase bit 0, and I for phase bit 1. The output stage gives the LLR its sign.
            logic [SIZE_W-1:0] size_s0;
            isac_delay #(.WIDTH(SIZE_W), .DEPTH(CORDIC_LATENCY)) size_line (
                .clk, .ce, .d(p == 0 ? size_q_s1 : size_i_s1), .q(size_s0));
            isac_delay #(.WIDTH(1), .DEPTH(RAW_LATENCY)) sign_line (
                .clk, .ce, .d(p == 0 ? q_s0[IN_W-1] : i_s0[IN_W-1]), .q(negative_s8[LABEL_BIT]));

            // Stages 1 to 6: the table.
            localparam int AT = ENTRY_W * CARTESIAN_TABLE;
            logic signed [KNOT_W-1:0] level_s6;
            isac_pwl #(
                .IN_W(SIZE_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_cartesian"})
            ) curve (.clk, .ce, .x(size_s0), .bank(table_set_s0), .y(level_s6));

            // Stages 7 and 8: wait for the angular bits.
            logic signed [KNOT_W-1:0] level_s8;
            isac_delay #(.WIDTH(KNOT_W), .DEPTH(isac_pkg::MULTIPLY_LATENCY)) level_line (
                .clk, .ce, .d(level_s6), .q(level_s8));
            assign raw_s8[LABEL_BIT*RAW_W+:RAW_W] = RAW_W'(level_s8) << GAIN_FRAC;
        end

        if (ANGULAR_BITS > 0) begin : radial
            // Stages 1 to 6: the gain that all angular bits share.
            localparam int AT = ENTRY_W * RADIAL_TABLE;
            logic signed [KNOT_W-1:0] gain_s6;
            isac_pwl #(
                .IN_W(RADIUS_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_radial"})
            ) curve (.clk, .ce, .x(radius_s0), .bank(table_set_s0), .y(gain_s6));

            for (t = 0; t < ANGULAR_BITS; t++) begin : angular
                localparam int LABEL_BIT = AMPLITUDE_BITS + CARTESIAN_BITS + t;

                // Stages 1 to 6: the table of the angle.
                localparam int ANGULAR_AT = ENTRY_W * (FIRST_ANGULAR_TABLE + t);
                logic signed [KNOT_W-1:0] level_s6;
                isac_pwl #(
                    .IN_W(ANGLE_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                    .KNOTS(TABLE_KNOTS[ANGULAR_AT+:ENTRY_W]), .STEP(TABLE_STEPS[ANGULAR_AT+:ENTRY_W]),
                    .ZOOM(TABLE_ZOOMS[ANGULAR_AT+:ENTRY_W]), .FINE(TABLE_FINE[ANGULAR_AT+:ENTRY_W]),
                    .DROPPED(TABLE_DROPPED[ANGULAR_AT+:ENTRY_W]),
                    .NAME({ROM, "demapper_angular"}), .NUMBER(t)
                ) angle_curve (.clk, .ce, .x(angle_s0), .bank(table_set_s0), .y(level_s6));

                // Stages 7 and 8: times the gain.
                logic signed [RAW_W-1:0] product_s8;
                isac_multiply #(.A_W(KNOT_W), .B_W(KNOT_W)) multiply (
                    .clk, .ce, .a(level_s6), .b(gain_s6), .p(product_s8));
                assign raw_s8[LABEL_BIT*RAW_W+:RAW_W] = product_s8;
                assign negative_s8[LABEL_BIT] = 1'b0;
            end
        end else begin : no_angular_bits
            wire unused = ^{radius_s0, angle_s0};
        end
    endgenerate

    // Stages 9 to 11: round, saturate and order the LLRs. With an SNR input, they are scaled first.
    isac_demapper_output #(
        .RAW_LATENCY(RAW_LATENCY), .BITS(BITS), .KNOT_W(KNOT_W), .SHIFT(SHIFT), .LLR_W(LLR_W),
        .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .FLAGS_W(FLAGS_W), .ROM(ROM),
        .LANE_SOURCES(LANE_SOURCES), .LANE_NEGATED(LANE_NEGATED)
    ) output_stage (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .raw(raw_s8), .negative(negative_s8),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
