// The folded demapper for GPAS and PSK: symbols -> LLRs, one symbol a clock. See docs/blocks/demapper.md.
// Latency 3 P + 5 for P >= 3 phase bits, else 12.
// An SNR input adds 5 clocks.
//
//     amplitude bit m:  amplitude<m>(projection)
//     phase bit p:      distance<t>(distance from the bit's boundary) gain<t>(projection), with the sign of its side
//
// Phase bits 0 and 1 are mirror images and share t = 0; each later one has t = p - 1. The lists hold the amplitude
// tables, then the distance tables, then the gain tables. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_folded #(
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
    parameter int TANGENT_FRAC = 7,    // fractional bits of a tangent
    parameter int TANGENT_COUNT = 2,   // P - 2, and at least 1
    parameter int TABLES = 8,          // amplitude, distance and gain tables in all
    // tan(pi / 2^p) for p = 3 .. P; not used for one or two phase bits
    parameter logic [isac_pkg::ENTRY_W*TANGENT_COUNT-1:0] TANGENTS = {32'd25, 32'd53},
    // For each table: its knots in one bank
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_KNOTS =
        {32'd13, 32'd13, 32'd13, 32'd13, 32'd13, 32'd13, 32'd24, 32'd24},
    // For each table: a coarse segment is 2^step codes long
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_STEPS =
        {32'd9, 32'd9, 32'd9, 32'd10, 32'd9, 32'd9, 32'd8, 32'd8},
    // For each table: a fine segment is 2^zoom times shorter
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_ZOOMS =
        {32'd3, 32'd3, 32'd3, 32'd6, 32'd4, 32'd4, 32'd3, 32'd3},
    // For each table: the number of fine segments
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_FINE =
        {32'd9, 32'd9, 32'd9, 32'd10, 32'd8, 32'd8, 32'd17, 32'd17},
    // For each table: low bits of the position in a segment that are ignored
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_DROPPED =
        {32'd6, 32'd6, 32'd6, 32'd0, 32'd0, 32'd0, 32'd4, 32'd4},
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
    localparam int PHASE_BITS = BITS - AMPLITUDE_BITS;
    // One bit is fractional. The folds scale by at most pi / 2 in all, but with two phase bits they add |I| and |Q|.
    localparam int FOLD_W = IN_W + (PHASE_BITS == 2 ? 2 : 1);

    localparam int PHASE_TABLES = PHASE_BITS > 1 ? PHASE_BITS - 1 : 1;
    localparam int FIRST_DISTANCE_TABLE = AMPLITUDE_BITS;
    localparam int FIRST_GAIN_TABLE = FIRST_DISTANCE_TABLE + PHASE_TABLES;

    localparam int TURNS = PHASE_BITS - 3;  // the first three phase bits need none
    localparam int SECTOR_LATENCY = TURNS * isac_pkg::DEMAPPER_TURN_LATENCY + isac_pkg::FOLD_PROJECT_LATENCY;
    localparam int FOLD_LATENCY = isac_pkg::FOLD_SORT_LATENCY + (PHASE_BITS > 2 ? SECTOR_LATENCY : 0);
    localparam int PRODUCT_LATENCY = 1;
    localparam int LOOKUP_LATENCY = isac_pkg::PWL_LATENCY + PRODUCT_LATENCY;
    localparam int RAW_LATENCY = FOLD_LATENCY + LOOKUP_LATENCY;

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
        if (TABLES != FIRST_GAIN_TABLE + PHASE_TABLES) begin : check_tables
            ERROR_TABLES_must_count_the_amplitude_distance_and_gain_tables stop ();
        end
    endgenerate

    logic ce;
    assign s_axis_tready = ce && !rst;

    // The folds. The stages below count from their end.
    logic [PHASE_BITS*FOLD_W-1:0] distances_s0;
    logic [PHASE_BITS-1:0] negative_s0;
    logic [FOLD_W-1:0] projection_s0;
    isac_demapper_fold #(
        .IN_W(IN_W), .PHASE_BITS(PHASE_BITS), .FOLD_W(FOLD_W), .LATENCY(FOLD_LATENCY),
        .TANGENT_FRAC(TANGENT_FRAC), .TANGENT_COUNT(TANGENT_COUNT), .TANGENTS(TANGENTS)
    ) fold (
        .clk, .ce, .iq(s_axis_tdata), .distances(distances_s0), .negative(negative_s0), .projection(projection_s0));

    logic [SET_W-1:0] table_set_s0;
    isac_demapper_snr_bin #(
        .LATENCY(FOLD_LATENCY), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS), .ROM(ROM)
    ) snr_bins (.clk, .ce, .choice(s_axis_tuser[0+:SNR_W+BANK_W]), .table_set(table_set_s0));

    logic [PHASE_TABLES*KNOT_W-1:0] gains_s6;
    logic [BITS*RAW_W-1:0] raw_s7;
    logic [BITS-1:0] negative_s7;
    genvar m;
    genvar t;
    genvar p;
    generate
        for (m = 0; m < AMPLITUDE_BITS; m++) begin : amplitude
            // Stages 1 to 6: the bit's table.
            localparam int AT = ENTRY_W * m;  // where the lists hold this table
            logic signed [KNOT_W-1:0] level_s6;
            isac_pwl #(
                .IN_W(FOLD_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_amplitude"}), .NUMBER(m)
            ) curve (.clk, .ce, .x(projection_s0), .bank(table_set_s0), .y(level_s6));

            // Stage 7: wait for the phase bits.
            logic signed [KNOT_W-1:0] level_s7;
            isac_delay #(.WIDTH(KNOT_W), .DEPTH(PRODUCT_LATENCY)) level_line (.clk, .ce, .d(level_s6), .q(level_s7));
            assign raw_s7[m*RAW_W+:RAW_W] = RAW_W'(level_s7) << GAIN_FRAC;
            assign negative_s7[m] = 1'b0;
        end

        for (t = 0; t < PHASE_TABLES; t++) begin : radial
            // Stages 1 to 6: the gain.
            localparam int AT = ENTRY_W * (FIRST_GAIN_TABLE + t);
            isac_pwl #(
                .IN_W(FOLD_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_gain"}), .NUMBER(t)
            ) curve (.clk, .ce, .x(projection_s0), .bank(table_set_s0), .y(gains_s6[t*KNOT_W+:KNOT_W]));
        end

        for (p = 0; p < PHASE_BITS; p++) begin : phase
            localparam int LABEL_BIT = AMPLITUDE_BITS + p;
            localparam int PHASE_TABLE = p > 0 ? p - 1 : 0;

            // Stages 1 to 6: the table of the distance.
            localparam int AT = ENTRY_W * (FIRST_DISTANCE_TABLE + PHASE_TABLE);
            wire [FOLD_W-1:0] distance_s0 = distances_s0[p*FOLD_W+:FOLD_W];
            logic signed [KNOT_W-1:0] level_s6;
            isac_pwl #(
                .IN_W(FOLD_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                .NAME({ROM, "demapper_distance"}), .NUMBER(PHASE_TABLE)
            ) curve (.clk, .ce, .x(distance_s0), .bank(table_set_s0), .y(level_s6));

            // Stage 7: times the gain. The output stage gives it its sign.
            wire signed [KNOT_W-1:0] gain_s6 = gains_s6[PHASE_TABLE*KNOT_W+:KNOT_W];
            logic signed [RAW_W-1:0] product_s7;
            always_ff @(posedge clk) if (ce) product_s7 <= level_s6 * gain_s6;
            assign raw_s7[LABEL_BIT*RAW_W+:RAW_W] = product_s7;
            isac_delay #(.WIDTH(1), .DEPTH(LOOKUP_LATENCY)) sign_line (
                .clk, .ce, .d(negative_s0[p]), .q(negative_s7[LABEL_BIT]));
        end
    endgenerate

    // Stages 8 to 10: round, saturate and order the LLRs. With an SNR input, they are scaled first.
    isac_demapper_output #(
        .RAW_LATENCY(RAW_LATENCY), .BITS(BITS), .KNOT_W(KNOT_W), .SHIFT(SHIFT), .LLR_W(LLR_W),
        .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .FLAGS_W(FLAGS_W), .ROM(ROM),
        .LANE_SOURCES(LANE_SOURCES), .LANE_NEGATED(LANE_NEGATED)
    ) output_stage (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .raw(raw_s7), .negative(negative_s7),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
