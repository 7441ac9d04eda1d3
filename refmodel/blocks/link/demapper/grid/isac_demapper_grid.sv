// The demapper for any constellation: symbols -> LLRs, one symbol a clock. Latency 16. See docs/blocks/demapper.md.
// An SNR input adds 5 clocks.
//
// One table over I and Q holds a knot of every LLR in each word. The four words around a symbol are interpolated along
// I and then along Q. On each axis the knots lie as isac_spacing says, mirrored about zero.
// In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_grid #(
    parameter int BITS = 4,     // bits in a label, and so LLRs in a beat
    parameter int IN_W = 10,    // bits of I, and of Q
    parameter int KNOT_W = 11,  // bits of a knot
    parameter int SHIFT = 10,   // low bits of a raw LLR that are rounded away
    parameter int LLR_W = 8,    // bits of an LLR
    parameter int BANKS = 1,    // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,   // bits of a bank's number
    parameter int SNR_W = 0,    // bits of the SNR code above it in tuser: 8, or 0 for none
    parameter int RUNGS = 1,    // sets of tables in each bank, of which the SNR chooses one
    parameter int FLAGS_W = 0,  // bits of tuser above those, which are passed on
    parameter int KNOTS = 11,   // on half an axis, with the one at zero
    parameter int STEP = 7,     // a coarse segment is 2^STEP codes long
    parameter int ZOOM = 2,     // a fine segment is 2^ZOOM times shorter
    parameter int FINE = 8,     // the number of fine segments on half an axis
    // For each lane of the output: the raw LLR that it takes
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_SOURCES = {32'd3, 32'd2, 32'd1, 32'd0},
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
    localparam int RAW_W = 2 * KNOT_W;  // a raw LLR is a knot times a gain, or a knot with the point of that product
    localparam int GAIN_FRAC = KNOT_W - isac_pkg::GAIN_WHOLE_BITS;
    localparam int SETS = BANKS * RUNGS;  // of tables
    localparam int SET_W = BANK_W + $clog2(RUNGS);
    localparam int SIZE_W = IN_W - 1;
    localparam int WORD_W = BITS * KNOT_W;

    localparam int SIDE = 2 * KNOTS - 1;  // knots on a whole axis
    localparam int SET_WORDS = SIDE * SIDE;
    localparam int ADDRESS_W = $clog2(SETS * SET_WORDS);
    localparam int SEGMENT_W = $clog2(SIDE);
    localparam int POSITION_W = SEGMENT_W + STEP;
    localparam logic [POSITION_W-1:0] CENTRE = POSITION_W'(KNOTS - 1) << STEP;  // the position of zero

    localparam int AWAY_LATENCY = isac_pkg::MAGNITUDE_LATENCY + isac_pkg::SPACING_LATENCY;
    localparam int POSITION_LATENCY = AWAY_LATENCY + 1;
    localparam int READ_LATENCY = 4;  // row and column, address, ROM, and the ROM's output register
    localparam int RAW_LATENCY = POSITION_LATENCY + READ_LATENCY + 2 * isac_pkg::LERP_LATENCY;

    generate
        if (IN_W < 3) begin : check_in_w
            ERROR_IN_W_must_be_at_least_3 stop ();
        end
        if (GAIN_FRAC < 0) begin : check_knot_w
            ERROR_KNOT_W_must_be_at_least_3 stop ();
        end
        if (BANKS < 1) begin : check_banks
            ERROR_BANKS_must_be_at_least_1 stop ();
        end
        if (BANK_W < 1 || BANK_W < $clog2(BANKS)) begin : check_bank_w
            ERROR_BANK_W_must_hold_every_bank stop ();
        end
    endgenerate

    // The word of a knot is at (its set SIDE + its row along Q) SIDE + its column along I.
    logic [WORD_W-1:0] grid[0:SETS*SET_WORDS-1];
    initial $readmemh({ROM, "demapper_grid.mem"}, grid);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "demapper_grid.mem"})) grid_check ();
`endif

    logic ce;
    assign s_axis_tready = ce && !rst;

    logic [2*POSITION_W-1:0] positions_s3;  // {Q, I}
    genvar a;
    generate
        for (a = 0; a < 2; a++) begin : axis
            // Stage 1: the size of I or of Q.
            wire [IN_W-1:0] code_s0 = s_axis_tdata[a*IN_W+:IN_W];
            logic [SIZE_W-1:0] size_s1;
            isac_magnitude #(.WIDTH(IN_W)) magnitude (.clk, .ce, .x(code_s0), .size(size_s1));

            // Stage 2: how far that is from the centre, on the scale of the knots.
            logic [POSITION_W-1:0] away_s2;
            isac_spacing #(
                .IN_W(SIZE_W), .KNOTS(KNOTS), .STEP(STEP), .ZOOM(ZOOM), .FINE(FINE), .OUT_W(POSITION_W)
            ) spacing (.clk, .ce, .x(size_s1), .position(away_s2));

            // Stage 3: the position on the whole axis.
            logic negative_s2;
            isac_delay #(.WIDTH(1), .DEPTH(AWAY_LATENCY)) sign_line (.clk, .ce, .d(code_s0[IN_W-1]), .q(negative_s2));
            logic [POSITION_W-1:0] position_s3;
            always_ff @(posedge clk) if (ce) position_s3 <= negative_s2 ? CENTRE - away_s2 : CENTRE + away_s2;
            assign positions_s3[a*POSITION_W+:POSITION_W] = position_s3;
        end
    endgenerate

    wire [STEP-1:0] fraction_i_s3 = positions_s3[0+:STEP];
    wire [SEGMENT_W-1:0] segment_i_s3 = positions_s3[STEP+:SEGMENT_W];
    wire [STEP-1:0] fraction_q_s3 = positions_s3[POSITION_W+:STEP];
    wire [SEGMENT_W-1:0] segment_q_s3 = positions_s3[POSITION_W+STEP+:SEGMENT_W];

    // Stage 3 also: the address of the first word in the symbol's set of tables.
    logic [SET_W-1:0] table_set_s2;
    isac_demapper_snr_bin #(
        .LATENCY(AWAY_LATENCY), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS), .ROM(ROM)
    ) snr_bins (.clk, .ce, .choice(s_axis_tuser[0+:SNR_W+BANK_W]), .table_set(table_set_s2));
    wire [31:0] used_set_s2 = SETS > 1 && 32'(table_set_s2) < SETS ? 32'(table_set_s2) : SETS - 1;
    logic [ADDRESS_W-1:0] base_s3;
    always_ff @(posedge clk) if (ce) base_s3 <= ADDRESS_W'(used_set_s2 * SET_WORDS);

    // Stage 4: the two parts of the address of the corner that is lowest in I and in Q.
    logic [ADDRESS_W-1:0] row_s4;
    logic [ADDRESS_W-1:0] column_s4;
    always_ff @(posedge clk)
        if (ce) begin
            row_s4 <= ADDRESS_W'(segment_q_s3) * ADDRESS_W'(SIDE);
            column_s4 <= base_s3 + ADDRESS_W'(segment_i_s3);
        end

    // The four corners. Left and right are along I, and low and high along Q.
    localparam int LOW_LEFT = 0;
    localparam int LOW_RIGHT = 1;
    localparam int HIGH_LEFT = 2;
    localparam int HIGH_RIGHT = 3;
    wire [WORD_W-1:0] corners_s7[LOW_LEFT:HIGH_RIGHT];
    genvar c;
    generate
        for (c = LOW_LEFT; c <= HIGH_RIGHT; c++) begin : corner
            localparam int NEXT_ROW = c == HIGH_LEFT || c == HIGH_RIGHT ? SIDE : 0;
            localparam int NEXT_COLUMN = c == LOW_RIGHT || c == HIGH_RIGHT ? 1 : 0;

            // Stage 5: its address.
            logic [ADDRESS_W-1:0] address_s5;
            always_ff @(posedge clk) if (ce) address_s5 <= row_s4 + column_s4 + ADDRESS_W'(NEXT_ROW + NEXT_COLUMN);

            // Stage 6: the ROM.
            logic [WORD_W-1:0] word_s6;
            always_ff @(posedge clk) if (ce) word_s6 <= grid[address_s5];

            // Stage 7: a register behind it, since block RAM is slow to give its word.
            logic [WORD_W-1:0] word_s7;
            always_ff @(posedge clk) if (ce) word_s7 <= word_s6;
            assign corners_s7[c] = word_s7;
        end
    endgenerate

    logic [STEP-1:0] fraction_i_s7;
    logic [STEP-1:0] fraction_q_s10;
    isac_delay #(.WIDTH(STEP), .DEPTH(READ_LATENCY)) fraction_i_line (.clk, .ce, .d(fraction_i_s3), .q(fraction_i_s7));
    isac_delay #(.WIDTH(STEP), .DEPTH(READ_LATENCY + isac_pkg::LERP_LATENCY)) fraction_q_line (
        .clk, .ce, .d(fraction_q_s3), .q(fraction_q_s10));

    logic [BITS*RAW_W-1:0] raw_s13;
    genvar m;
    generate
        for (m = 0; m < BITS; m++) begin : lane
            wire signed [KNOT_W-1:0] low_left_s7 = corners_s7[LOW_LEFT][m*KNOT_W+:KNOT_W];
            wire signed [KNOT_W-1:0] low_right_s7 = corners_s7[LOW_RIGHT][m*KNOT_W+:KNOT_W];
            wire signed [KNOT_W-1:0] high_left_s7 = corners_s7[HIGH_LEFT][m*KNOT_W+:KNOT_W];
            wire signed [KNOT_W-1:0] high_right_s7 = corners_s7[HIGH_RIGHT][m*KNOT_W+:KNOT_W];

            // Stages 8 to 10: interpolate along I, in both rows.
            logic signed [KNOT_W-1:0] low_s10;
            logic signed [KNOT_W-1:0] high_s10;
            isac_lerp #(.WIDTH(KNOT_W), .FRACTION_W(STEP)) low_row (
                .clk, .ce, .left(low_left_s7), .right(low_right_s7), .fraction(fraction_i_s7), .y(low_s10));
            isac_lerp #(.WIDTH(KNOT_W), .FRACTION_W(STEP)) high_row (
                .clk, .ce, .left(high_left_s7), .right(high_right_s7), .fraction(fraction_i_s7), .y(high_s10));

            // Stages 11 to 13: interpolate along Q, between the rows.
            logic signed [KNOT_W-1:0] level_s13;
            isac_lerp #(.WIDTH(KNOT_W), .FRACTION_W(STEP)) between_rows (
                .clk, .ce, .left(low_s10), .right(high_s10), .fraction(fraction_q_s10), .y(level_s13));
            assign raw_s13[m*RAW_W+:RAW_W] = RAW_W'(level_s13) << GAIN_FRAC;
        end
    endgenerate

    // Stages 14 to 16: round, saturate and order the LLRs. With an SNR input, they are scaled first.
    isac_demapper_output #(
        .RAW_LATENCY(RAW_LATENCY), .BITS(BITS), .KNOT_W(KNOT_W), .SHIFT(SHIFT), .LLR_W(LLR_W),
        .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .FLAGS_W(FLAGS_W), .ROM(ROM),
        .LANE_SOURCES(LANE_SOURCES), .LANE_NEGATED(LANE_NEGATED)
    ) output_stage (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .raw(raw_s13), .negative(BITS'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
