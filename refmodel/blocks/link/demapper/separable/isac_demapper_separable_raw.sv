// The separable demapper's datapath: symbols -> raw LLRs. Latency isac_pkg::separable_raw_latency.
//
// Each bit is a table of the size of one axis. The raw LLRs and the lists hold the amplitude bits of I, those of Q, the
// sign bit of I and that of Q. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_separable_raw #(
    parameter int BITS = 5,     // bits in the longest label
    parameter int IN_W = 10,    // bits of I, and of Q
    parameter int KNOT_W = 11,  // bits of a knot
    parameter int BANKS = 1,    // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,   // bits of a bank's number
    parameter int SNR_W = 0,    // bits of the SNR code above it in `choice`: 8, or 0 for none
    parameter int RUNGS = 1,    // sets of tables in each bank, of which the SNR chooses one
    parameter int AXES = 2,     // 2, or 1 if Q carries no bit
    parameter int I_BITS = 2,   // amplitude bits of I
    parameter int TABLES = 5,   // one for each bit
    // For each table: its knots in one bank
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_KNOTS = {32'd24, 32'd24, 32'd24, 32'd24, 32'd24},
    // For each table: a coarse segment is 2^step codes long
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_STEPS = {32'd6, 32'd6, 32'd6, 32'd6, 32'd5},
    // For each table: a fine segment is 2^zoom times shorter
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_ZOOMS = {32'd4, 32'd4, 32'd3, 32'd3, 32'd5},
    // For each table: the number of fine segments
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_FINE = {32'd16, 32'd16, 32'd17, 32'd17, 32'd7},
    // For each table: low bits of the position in a segment that are ignored
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_DROPPED = '0,
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*IN_W-1:0] iq,             // {Q, I}, signed
    input  wire  [SNR_W+BANK_W-1:0] choice,   // {SNR code, bank}
    output logic [BITS*2*KNOT_W-1:0] raw_s7,  // signed, the first lowest
    output logic [BITS-1:0] negative_s7       // this one is still to be negated
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int RAW_W = 2 * KNOT_W;  // a raw LLR is a knot times a gain, or a knot with the point of that product
    localparam int GAIN_FRAC = KNOT_W - isac_pkg::GAIN_WHOLE_BITS;
    localparam int SETS = BANKS * RUNGS;  // of tables
    localparam int SET_W = BANK_W + $clog2(RUNGS);
    localparam int SIZE_W = IN_W - 1;
    localparam int AMPLITUDE_BITS = BITS - AXES;  // of all axes
    localparam int RAW_LATENCY = isac_pkg::separable_raw_latency(SNR_W);
    localparam int SIZE_LATENCY = RAW_LATENCY - isac_pkg::PWL_LATENCY;

    generate
        if (IN_W < 3) begin : check_in_w
            ERROR_IN_W_must_be_at_least_3 stop ();
        end
        if (GAIN_FRAC < 0) begin : check_knot_w
            ERROR_KNOT_W_must_be_at_least_3 stop ();
        end
        if (AXES != 2 && (AXES != 1 || I_BITS != AMPLITUDE_BITS)) begin : check_axes
            ERROR_AXES_must_be_2_or_1_with_every_bit_on_I stop ();
        end
        if (I_BITS < 0 || I_BITS > AMPLITUDE_BITS) begin : check_i_bits
            ERROR_I_BITS_must_be_0_to_BITS_minus_AXES stop ();
        end
        if (TABLES != BITS) begin : check_tables
            ERROR_TABLES_must_equal_BITS stop ();
        end
    endgenerate

    logic [SET_W-1:0] table_set_s1;
    isac_demapper_snr_bin #(
        .LATENCY(SIZE_LATENCY), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS), .ROM(ROM)
    ) snr_bins (.clk, .ce, .choice, .table_set(table_set_s1));

    genvar a;
    genvar m;
    generate
        for (a = 0; a < AXES; a++) begin : axis
            localparam logic [7:0] LETTER = a == 0 ? "i" : "q";
            localparam int FIRST_BIT = a == 0 ? 0 : I_BITS;
            localparam int AXIS_BITS = a == 0 ? I_BITS : AMPLITUDE_BITS - I_BITS;
            localparam int SIGN_BIT = AMPLITUDE_BITS + a;

            // Stage 1: the size of I or of Q. It then waits for its SNR bin, if it has one.
            wire [IN_W-1:0] code_s0 = iq[a*IN_W+:IN_W];
            logic [SIZE_W-1:0] early_size_s1;
            logic [SIZE_W-1:0] size_s1;
            isac_magnitude #(.WIDTH(IN_W)) magnitude (.clk, .ce, .x(code_s0), .size(early_size_s1));
            isac_delay #(.WIDTH(SIZE_W), .DEPTH(SIZE_LATENCY - isac_pkg::MAGNITUDE_LATENCY)) size_line (
                .clk, .ce, .d(early_size_s1), .q(size_s1));

            // Stages 2 to 7: the tables of its amplitude bits.
            for (m = 0; m < AXIS_BITS; m++) begin : amplitude
                localparam int LABEL_BIT = FIRST_BIT + m;
                localparam int AT = ENTRY_W * LABEL_BIT;  // where the lists hold this table
                logic signed [KNOT_W-1:0] level_s7;
                isac_pwl #(
                    .IN_W(SIZE_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                    .KNOTS(TABLE_KNOTS[AT+:ENTRY_W]), .STEP(TABLE_STEPS[AT+:ENTRY_W]), .ZOOM(TABLE_ZOOMS[AT+:ENTRY_W]),
                    .FINE(TABLE_FINE[AT+:ENTRY_W]), .DROPPED(TABLE_DROPPED[AT+:ENTRY_W]),
                    .NAME({ROM, "demapper_amplitude_", LETTER}), .NUMBER(m)
                ) curve (.clk, .ce, .x(size_s1), .bank(table_set_s1), .y(level_s7));
                assign raw_s7[LABEL_BIT*RAW_W+:RAW_W] = RAW_W'(level_s7) << GAIN_FRAC;
                assign negative_s7[LABEL_BIT] = 1'b0;
            end

            // Stages 2 to 7: the table of its sign bit. The output stage gives the LLR its sign.
            localparam int SIGN_AT = ENTRY_W * SIGN_BIT;
            logic signed [KNOT_W-1:0] sign_level_s7;
            isac_pwl #(
                .IN_W(SIZE_W), .KNOT_W(KNOT_W), .BANKS(SETS), .BANK_W(SET_W),
                .KNOTS(TABLE_KNOTS[SIGN_AT+:ENTRY_W]), .STEP(TABLE_STEPS[SIGN_AT+:ENTRY_W]),
                .ZOOM(TABLE_ZOOMS[SIGN_AT+:ENTRY_W]), .FINE(TABLE_FINE[SIGN_AT+:ENTRY_W]),
                .DROPPED(TABLE_DROPPED[SIGN_AT+:ENTRY_W]),
                .NAME({ROM, "demapper_sign_", LETTER})
            ) sign_curve (.clk, .ce, .x(size_s1), .bank(table_set_s1), .y(sign_level_s7));
            assign raw_s7[SIGN_BIT*RAW_W+:RAW_W] = RAW_W'(sign_level_s7) << GAIN_FRAC;
            isac_delay #(.WIDTH(1), .DEPTH(RAW_LATENCY)) sign_line (
                .clk, .ce, .d(code_s0[IN_W-1]), .q(negative_s7[SIGN_BIT]));
        end
        if (AXES == 1) begin : without_q
            wire unused = ^iq[IN_W+:IN_W];
        end
    endgenerate
endmodule
`default_nettype wire
