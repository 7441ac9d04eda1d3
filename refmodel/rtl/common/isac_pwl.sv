// A piecewise-linear function of an unsigned input, from a ROM of knots. Latency 6, which is isac_pkg::PWL_LATENCY.
// The ROM holds the knots of bank 0, then those of bank 1, and so on. isac_spacing says where the knots lie.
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
    input  logic clk,
    input  logic ce,
    input  logic [IN_W-1:0] x,          // unsigned
    input  logic [BANK_W-1:0] bank,     // with x; past the last bank, the last is used
    output logic signed [KNOT_W-1:0] y  // the function's value
);
    localparam int SEGMENT_W = $clog2(KNOTS);
    localparam int POSITION_W = SEGMENT_W + STEP;
    localparam int FRACTION_W = STEP - DROPPED;
    localparam int ADDRESS_W = $clog2(BANKS * KNOTS);
    localparam int READ_LATENCY = 2;  // the address, then the ROM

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

    // The ROM. It is read at two addresses, so a deep one costs far more in logic than a tool expects.
    localparam int LEAST_BLOCK_DEPTH = 128;
    localparam STYLE = BANKS > 1 && BANKS * KNOTS >= LEAST_BLOCK_DEPTH ? "block" : "auto";
    (* rom_style = STYLE *) logic [KNOT_W-1:0] knots[0:BANKS*KNOTS-1];

    // Not every tool can format a number at elaboration, so each length of name has its own line.
    generate
        if (NUMBER < 0) begin : no_digit
            initial $readmemh({NAME, ".mem"}, knots);
        end else if (NUMBER < 10) begin : one_digit
            localparam logic [7:0] ONES = isac_pkg::DIGITS[8*NUMBER+:8];
            initial $readmemh({NAME, ONES, ".mem"}, knots);
        end else begin : two_digits
            localparam logic [7:0] TENS = isac_pkg::DIGITS[8*(NUMBER/10)+:8];
            localparam logic [7:0] ONES = isac_pkg::DIGITS[8*(NUMBER%10)+:8];
            initial $readmemh({NAME, TENS, ONES, ".mem"}, knots);
        end
    endgenerate

    // Stage 1: the position of x among the knots, and the address of the bank's first knot.
    logic [POSITION_W-1:0] position_s1;
    isac_spacing #(.IN_W(IN_W), .KNOTS(KNOTS), .STEP(STEP), .ZOOM(ZOOM), .FINE(FINE), .OUT_W(POSITION_W)) spacing (
        .clk, .ce, .x, .position(position_s1));
    wire [SEGMENT_W-1:0] segment_s1 = position_s1[STEP+:SEGMENT_W];
    wire [FRACTION_W-1:0] fraction_s1 = FRACTION_W'(position_s1 >> DROPPED);

    wire [31:0] used_bank_s0 = BANKS > 1 && 32'(bank) < BANKS ? 32'(bank) : BANKS - 1;
    logic [ADDRESS_W-1:0] base_s1;
    always_ff @(posedge clk) if (ce) base_s1 <= ADDRESS_W'(used_bank_s0 * KNOTS);

    // Stage 2: the addresses of the knots on either side.
    logic [ADDRESS_W-1:0] address_s2;
    logic [ADDRESS_W-1:0] next_address_s2;
    always_ff @(posedge clk)
        if (ce) begin
            address_s2 <= base_s1 + ADDRESS_W'(segment_s1);
            next_address_s2 <= base_s1 + ADDRESS_W'(segment_s1) + 1'b1;
        end

    // Stage 3: the knots.
    logic signed [KNOT_W-1:0] left_s3;
    logic signed [KNOT_W-1:0] right_s3;
    always_ff @(posedge clk)
        if (ce) begin
            left_s3 <= knots[address_s2];
            right_s3 <= knots[next_address_s2];
        end

    // Stages 4 to 6: interpolate between them.
    logic [FRACTION_W-1:0] fraction_s3;
    isac_delay #(.WIDTH(FRACTION_W), .DEPTH(READ_LATENCY)) fraction_line (.clk, .ce, .d(fraction_s1), .q(fraction_s3));
    isac_lerp #(.WIDTH(KNOT_W), .FRACTION_W(FRACTION_W)) lerp (
        .clk, .ce, .left(left_s3), .right(right_s3), .fraction(fraction_s3), .y);
endmodule
