// The folded demapper's datapath: symbols -> raw LLRs. Latency isac_pkg::folded_raw_latency.
//
//     amplitude bit m:  amplitude<m>(projection)
//     phase bit p:      distance<t>(distance from the bit's boundary) gain<t>(projection), with the sign of its side
//
// Phase bits 0 and 1 are mirror images and share t = 0; each later one has t = p - 1. The lists hold the amplitude
// tables, then the distance tables, then the gain tables. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_folded_raw #(
    parameter int BITS = 6,            // bits in the longest label
    parameter int IN_W = 10,           // bits of I, and of Q
    parameter int KNOT_W = 11,         // bits of a knot
    parameter int BANKS = 1,           // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,          // bits of a bank's number
    parameter int SNR_W = 0,           // bits of the SNR code above it in `choice`: 8, or 0 for none
    parameter int RUNGS = 1,           // sets of tables in each bank, of which the SNR chooses one
    parameter int AMPLITUDE_BITS = 2,  // the first bits of a label, which choose the ring; the rest choose the phase
    parameter int SHORTER = 0,         // bit p is 1 if some symbols have only p phase bits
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
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*IN_W-1:0] iq,               // {Q, I}, signed
    input  wire  [SNR_W+BANK_W-1:0] choice,     // {SNR code, bank}
    input  wire  [isac_pkg::LABEL_BITS_W-1:0] phase_bits,  // of this symbol. It is read only with SHORTER
    output logic [BITS*2*KNOT_W-1:0] raw_s7,    // signed, the first lowest. The stages count from the end of the folds
    output logic [BITS-1:0] negative_s7         // this one is still to be negated
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int RAW_W = 2 * KNOT_W;  // a raw LLR is a knot times a gain, or a knot with the point of that product
    localparam int GAIN_FRAC = KNOT_W - isac_pkg::GAIN_WHOLE_BITS;
    localparam int SETS = BANKS * RUNGS;  // of tables
    localparam int SET_W = BANK_W + $clog2(RUNGS);
    localparam int PHASE_BITS = BITS - AMPLITUDE_BITS;
    // One bit is fractional. The folds scale by at most pi / 2 in all, but with two phase bits they add |I| and |Q|.
    localparam int FOLD_W = IN_W + (PHASE_BITS == 2 || SHORTER[2] ? 2 : 1);

    localparam int PHASE_TABLES = PHASE_BITS > 1 ? PHASE_BITS - 1 : 1;
    localparam int FIRST_DISTANCE_TABLE = AMPLITUDE_BITS;
    localparam int FIRST_GAIN_TABLE = FIRST_DISTANCE_TABLE + PHASE_TABLES;

    localparam int PRODUCT_LATENCY = 1;
    localparam int LOOKUP_LATENCY = isac_pkg::PWL_LATENCY + PRODUCT_LATENCY;
    localparam int FOLD_LATENCY = isac_pkg::folded_raw_latency(PHASE_BITS) - LOOKUP_LATENCY;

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

    // The folds. The stages below count from their end.
    logic [PHASE_BITS*FOLD_W-1:0] distances_s0;
    logic [PHASE_BITS-1:0] negative_s0;
    logic [FOLD_W-1:0] projection_s0;
    isac_demapper_fold #(
        .IN_W(IN_W), .PHASE_BITS(PHASE_BITS), .SHORTER(SHORTER), .FOLD_W(FOLD_W), .LATENCY(FOLD_LATENCY),
        .TANGENT_FRAC(TANGENT_FRAC), .TANGENT_COUNT(TANGENT_COUNT), .TANGENTS(TANGENTS)
    ) fold (
        .clk, .ce, .iq, .phase_bits, .distances(distances_s0), .negative(negative_s0), .projection(projection_s0));

    logic [SET_W-1:0] table_set_s0;
    isac_demapper_snr_bin #(
        .LATENCY(FOLD_LATENCY), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS), .ROM(ROM)
    ) snr_bins (.clk, .ce, .choice, .table_set(table_set_s0));

    logic [PHASE_TABLES*KNOT_W-1:0] gains_s6;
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
endmodule
`default_nettype wire
