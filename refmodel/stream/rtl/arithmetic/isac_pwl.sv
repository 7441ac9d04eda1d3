// A piecewise-linear function of an unsigned input, from a ROM of knots. Latency 6, which is isac_pkg::PWL_LATENCY.
// The ROM holds the knots of bank 0, then those of bank 1, and so on. isac_spacing says where the knots lie.
`default_nettype none
module isac_pwl #(
    parameter int IN_W = 11,    // bits of x
    parameter int KNOT_W = 11,  // bits of a knot, and of y
    parameter int KNOTS = 24,   // in one bank
    parameter int STEP = 8,     // a coarse segment is 2^STEP codes long
    parameter int ZOOM = 3,     // a fine segment is 2^ZOOM times shorter
    parameter int FINE = 17,    // the number of fine segments
    parameter int DROPPED = 4,  // low bits of the position in a segment that are ignored, to narrow the multiplier
    parameter int BANKS = 1,    // functions in the ROM
    parameter int BANK_W = 1,   // bits of bank
    parameter NAME = "knots",   // the ROM's file is <NAME><NUMBER>.mem
    parameter int NUMBER = -1   // 0 to 99, or -1 for a name without a number
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [IN_W-1:0] x,          // unsigned
    input  wire  [BANK_W-1:0] bank,     // with x; past the last bank, the last is used
    output logic signed [KNOT_W-1:0] y  // the function's value
);
    localparam int SEGMENT_W = $clog2(KNOTS);
    localparam int POSITION_W = SEGMENT_W + STEP;
    localparam int FRACTION_W = STEP - DROPPED;
    localparam int KNOTS_W = $clog2(KNOTS + 1);
    localparam int DEPTH = BANKS * KNOTS;
    localparam int ADDRESS_W = $clog2(DEPTH);
    localparam int READ_LATENCY = 2;  // the address, then the ROM

    // Many banks are read at two addresses each, and so cost far more in logic than a tool expects.
    localparam int LEAST_BLOCK_DEPTH = 128;
    localparam int IN_BLOCK = BANKS > 1 && DEPTH >= LEAST_BLOCK_DEPTH ? 1 : 0;

    generate
        if (DROPPED < 0 || DROPPED >= STEP) begin : check_dropped
            ERROR_DROPPED_must_be_0_to_STEP_minus_1 stop ();
        end
        if (BANKS < 1) begin : check_banks
            ERROR_BANKS_must_be_at_least_1 stop ();
        end
        if (BANK_W < 1 || BANK_W < $clog2(BANKS)) begin : check_bank_w
            ERROR_BANK_W_must_hold_every_bank stop ();
        end
        if (NUMBER < -1 || NUMBER > 99) begin : check_number
            ERROR_NUMBER_must_be_minus_1_to_99 stop ();
        end
        if (isac_pkg::PWL_LATENCY != isac_pkg::SPACING_LATENCY + READ_LATENCY + isac_pkg::LERP_LATENCY)
        begin : check_latency
            ERROR_PWL_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: the position of x among the knots, and the address of the bank's first knot.
    logic [POSITION_W-1:0] position_s1;
    isac_spacing #(.IN_W(IN_W), .KNOTS(KNOTS), .STEP(STEP), .ZOOM(ZOOM), .FINE(FINE), .OUT_W(POSITION_W)) spacing (
        .clk, .ce, .x, .position(position_s1));
    wire [SEGMENT_W-1:0] segment_s1 = position_s1[STEP+:SEGMENT_W];
    wire [FRACTION_W-1:0] fraction_s1 = FRACTION_W'(position_s1 >> DROPPED);

    wire [BANK_W-1:0] used_bank_s0 = BANKS > 1 && 32'(bank) < BANKS ? bank : BANK_W'(BANKS - 1);
    logic [BANK_W+KNOTS_W:0] base_s0;
    isac_shift_add #(.WIDTH(BANK_W + 1), .BITS(KNOTS_W)) multiply (
        .x({1'b0, used_bank_s0}), .factor(KNOTS_W'(KNOTS)), .y(base_s0));
    wire unused_top = ^base_s0[BANK_W+KNOTS_W:ADDRESS_W];
    logic [ADDRESS_W-1:0] base_s1;
    always_ff @(posedge clk) if (ce) base_s1 <= base_s0[ADDRESS_W-1:0];

    // Stage 2: the addresses of the knots on either side.
    logic [ADDRESS_W-1:0] address_s2;
    logic [ADDRESS_W-1:0] next_address_s2;
    always_ff @(posedge clk)
        if (ce) begin
            address_s2 <= base_s1 + ADDRESS_W'(segment_s1);
            next_address_s2 <= base_s1 + ADDRESS_W'(segment_s1) + 1'b1;
        end

    // Stage 3: the knots. Not every tool can format a number at elaboration, so each length of name has its own ROM.
    logic signed [KNOT_W-1:0] left_s3;
    logic signed [KNOT_W-1:0] right_s3;
    generate
        if (NUMBER < 0) begin : no_digit
            isac_pair_rom #(.WIDTH(KNOT_W), .DEPTH(DEPTH), .IN_BLOCK(IN_BLOCK), .FILE({NAME, ".mem"})) rom (
                .clk, .ce, .address_a(address_s2), .address_b(next_address_s2), .word_a(left_s3), .word_b(right_s3));
        end else if (NUMBER < 10) begin : one_digit
            localparam logic [7:0] ONES = isac_pkg::DIGITS[8*NUMBER+:8];
            isac_pair_rom #(.WIDTH(KNOT_W), .DEPTH(DEPTH), .IN_BLOCK(IN_BLOCK), .FILE({NAME, ONES, ".mem"})) rom (
                .clk, .ce, .address_a(address_s2), .address_b(next_address_s2), .word_a(left_s3), .word_b(right_s3));
        end else begin : two_digits
            localparam logic [7:0] TENS = isac_pkg::DIGITS[8*(NUMBER/10)+:8];
            localparam logic [7:0] ONES = isac_pkg::DIGITS[8*(NUMBER%10)+:8];
            isac_pair_rom #(.WIDTH(KNOT_W), .DEPTH(DEPTH), .IN_BLOCK(IN_BLOCK), .FILE({NAME, TENS, ONES, ".mem"})) rom (
                .clk, .ce, .address_a(address_s2), .address_b(next_address_s2), .word_a(left_s3), .word_b(right_s3));
        end
    endgenerate

    // Stages 4 to 6: interpolate between them.
    logic [FRACTION_W-1:0] fraction_s3;
    isac_delay #(.WIDTH(FRACTION_W), .DEPTH(READ_LATENCY)) fraction_line (.clk, .ce, .d(fraction_s1), .q(fraction_s3));
    isac_lerp #(.WIDTH(KNOT_W), .FRACTION_W(FRACTION_W)) lerp (
        .clk, .ce, .left(left_s3), .right(right_s3), .fraction(fraction_s3), .y);
endmodule
`default_nettype wire
