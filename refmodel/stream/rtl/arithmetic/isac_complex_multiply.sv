// The exact complex product a b, or a conj(b). Latency 3, which is isac_pkg::COMPLEX_MULTIPLY_LATENCY.
`default_nettype none
module isac_complex_multiply #(
    parameter int A_W = 18,      // bits of each part of a
    parameter int B_W = 18,      // bits of each part of b
    parameter int CONJUGATE = 0, // 0: a b; 1: a conj(b)
    parameter int DSP_W = 18     // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*A_W-1:0] a,         // {Q, I}, signed
    input  wire  [2*B_W-1:0] b,         // {Q, I}, signed
    output logic [2*(A_W+B_W+1)-1:0] p  // {Q, I}, signed
);
    localparam int PRODUCT_W = A_W + B_W;
    localparam int SUM_W = PRODUCT_W + 1;

    generate
        if (CONJUGATE != 0 && CONJUGATE != 1) begin : check_conjugate
            ERROR_CONJUGATE_must_be_0_or_1 stop ();
        end
        if (isac_pkg::COMPLEX_MULTIPLY_LATENCY != isac_pkg::MULTIPLY_LATENCY + 1) begin : check_latency
            ERROR_COMPLEX_MULTIPLY_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    wire signed [A_W-1:0] a_i_s0 = a[0+:A_W];
    wire signed [A_W-1:0] a_q_s0 = a[A_W+:A_W];
    wire signed [B_W-1:0] b_i_s0 = b[0+:B_W];
    wire signed [B_W-1:0] b_q_s0 = b[B_W+:B_W];

    // Stages 1 and 2: the four real products. The first letter is a's part, and the second is b's.
    logic signed [PRODUCT_W-1:0] ii_s2;
    logic signed [PRODUCT_W-1:0] qi_s2;
    logic signed [PRODUCT_W-1:0] iq_s2;
    logic signed [PRODUCT_W-1:0] qq_s2;
    isac_multiply #(.A_W(A_W), .B_W(B_W), .DSP_W(DSP_W)) multiply_ii (.clk, .ce, .a(a_i_s0), .b(b_i_s0), .p(ii_s2));
    isac_multiply #(.A_W(A_W), .B_W(B_W), .DSP_W(DSP_W)) multiply_qi (.clk, .ce, .a(a_q_s0), .b(b_i_s0), .p(qi_s2));
    isac_multiply #(.A_W(A_W), .B_W(B_W), .DSP_W(DSP_W)) multiply_iq (.clk, .ce, .a(a_i_s0), .b(b_q_s0), .p(iq_s2));
    isac_multiply #(.A_W(A_W), .B_W(B_W), .DSP_W(DSP_W)) multiply_qq (.clk, .ce, .a(a_q_s0), .b(b_q_s0), .p(qq_s2));

    // Stage 3: their sums.
    logic signed [SUM_W-1:0] i_s3;
    logic signed [SUM_W-1:0] q_s3;
    always_ff @(posedge clk)
        if (ce) begin
            if (CONJUGATE == 1) begin
                i_s3 <= SUM_W'(ii_s2) + SUM_W'(qq_s2);
                q_s3 <= SUM_W'(qi_s2) - SUM_W'(iq_s2);
            end else begin
                i_s3 <= SUM_W'(ii_s2) - SUM_W'(qq_s2);
                q_s3 <= SUM_W'(qi_s2) + SUM_W'(iq_s2);
            end
        end

    assign p = {q_s3, i_s3};
endmodule
`default_nettype wire
