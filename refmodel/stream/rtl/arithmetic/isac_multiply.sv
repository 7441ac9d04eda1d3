// The exact signed product. Latency 2, which is isac_pkg::MULTIPLY_LATENCY.
//
// An operand that is too wide for the device's multiplier is cut into limbs. The top limb keeps the sign, and each of
// the others has a 0 for its sign. Each pair of limbs has a multiplier, with a register behind it.
`default_nettype none
module isac_multiply #(
    parameter int A_W = 18,  // bits of a
    parameter int B_W = 18,  // bits of b
    parameter int DSP_W = 18  // bits of a multiplier's wider input: 18 on an ECP5, 25 on 7-series
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  signed [A_W-1:0] a,     // one factor
    input  wire  signed [B_W-1:0] b,     // the other
    output logic signed [A_W+B_W-1:0] p  // a b
);
    localparam int PRODUCT_W = A_W + B_W;
    localparam int NARROW_W = isac_pkg::DSP_NARROW_W;
    localparam int TERMS = isac_pkg::multipliers(A_W, B_W, DSP_W);
    localparam logic A_IS_WIDE = isac_pkg::limbs(A_W, DSP_W) * isac_pkg::limbs(B_W, NARROW_W) == TERMS;
    localparam int A_STEP = (A_IS_WIDE ? DSP_W : NARROW_W) - 1;  // the bits of a limb, without its sign
    localparam int B_STEP = (A_IS_WIDE ? NARROW_W : DSP_W) - 1;
    localparam int A_LIMBS = isac_pkg::limbs(A_W, A_STEP + 1);
    localparam int B_LIMBS = isac_pkg::limbs(B_W, B_STEP + 1);

    generate
        if (A_W < 2 || B_W < 2) begin : check_widths
            ERROR_A_W_and_B_W_must_be_at_least_2 stop ();
        end
        if (DSP_W < NARROW_W) begin : check_dsp_w
            ERROR_DSP_W_must_be_at_least_18 stop ();
        end
        if (isac_pkg::MULTIPLY_LATENCY != 2) begin : check_latency
            ERROR_MULTIPLY_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: the product of each pair of limbs, moved to its place.
    logic [TERMS*PRODUCT_W-1:0] terms_s1;
    genvar i;
    genvar j;
    generate
        for (i = 0; i < A_LIMBS; i++) begin : limb_of_a
            localparam int A_BITS = i == A_LIMBS - 1 ? A_W - 1 - A_STEP * i : A_STEP;
            wire a_sign_s0 = i == A_LIMBS - 1 ? a[A_W-1] : 1'b0;
            wire signed [A_BITS:0] a_limb_s0 = {a_sign_s0, a[A_STEP*i+:A_BITS]};

            for (j = 0; j < B_LIMBS; j++) begin : limb_of_b
                localparam int B_BITS = j == B_LIMBS - 1 ? B_W - 1 - B_STEP * j : B_STEP;
                wire b_sign_s0 = j == B_LIMBS - 1 ? b[B_W-1] : 1'b0;
                wire signed [B_BITS:0] b_limb_s0 = {b_sign_s0, b[B_STEP*j+:B_BITS]};

                logic signed [A_BITS+B_BITS+1:0] partial_s1;
                always_ff @(posedge clk) if (ce) partial_s1 <= a_limb_s0 * b_limb_s0;
                wire signed [PRODUCT_W-1:0] extended_s1 = PRODUCT_W'(partial_s1);
                assign terms_s1[(i*B_LIMBS+j)*PRODUCT_W+:PRODUCT_W] = extended_s1 << (A_STEP * i + B_STEP * j);
            end
        end
    endgenerate

    // Stage 2: their sum.
    function automatic logic [PRODUCT_W-1:0] sum_of(input logic [TERMS*PRODUCT_W-1:0] terms);
        sum_of = terms[0+:PRODUCT_W];
        for (int t = 1; t < TERMS; t++) sum_of = sum_of + terms[t*PRODUCT_W+:PRODUCT_W];
    endfunction

    always_ff @(posedge clk) if (ce) p <= sum_of(terms_s1);
endmodule
`default_nettype wire
