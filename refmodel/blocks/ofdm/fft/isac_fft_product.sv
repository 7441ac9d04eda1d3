// The exact product of a complex word and a twiddle. Latency 4, which is isac_pkg::FFT_PRODUCT_LATENCY.
//
// Three real products do the work of four, with a = I + jQ and the twiddle c + jd:
//
//     (I + Q) c - Q (c + d)    is the real part, and    (I + Q) c + I (d - c)    the imaginary one.
//
// A twiddle's magnitude is 1, so the sums of its parts need no further bit. I + Q does, which may cost a limb. So this
// form is used only where it takes fewer multipliers.
`default_nettype none
module isac_fft_product #(
    parameter int A_W = 21,        // bits of each part of a
    parameter int TWIDDLE_W = 18,  // likewise of the twiddle, of which two lie before the point
    parameter int DSP_W = 18       // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*A_W-1:0] a,               // {Q, I}, signed
    input  wire  [2*TWIDDLE_W-1:0] twiddle,   // likewise
    output logic [2*(A_W+TWIDDLE_W+1)-1:0] p  // likewise
);
    localparam int PRODUCT_W = A_W + TWIDDLE_W;
    localparam int SUM_W = PRODUCT_W + 1;
    localparam int FOR_A_PART = isac_pkg::multipliers(A_W, TWIDDLE_W, DSP_W);
    localparam int FOR_THE_SUM = isac_pkg::multipliers(A_W + 1, TWIDDLE_W, DSP_W);

    generate
        if (isac_pkg::FFT_PRODUCT_LATENCY != isac_pkg::MULTIPLY_LATENCY + 2) begin : check_latency
            ERROR_FFT_PRODUCT_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // ---- Stage 1: the multipliers' inputs
    logic [2*A_W-1:0] a_s1;
    always_ff @(posedge clk) if (ce) a_s1 <= a;

    generate
        if (FOR_THE_SUM + 2 * FOR_A_PART < 4 * FOR_A_PART) begin : three_products
            wire signed [A_W-1:0] i_s0 = a[0+:A_W];
            wire signed [A_W-1:0] q_s0 = a[A_W+:A_W];
            wire [TWIDDLE_W-1:0] c_s0 = twiddle[0+:TWIDDLE_W];
            wire [TWIDDLE_W-1:0] d_s0 = twiddle[TWIDDLE_W+:TWIDDLE_W];

            logic signed [A_W:0] both_s1;
            logic signed [TWIDDLE_W-1:0] for_both_s1;
            logic signed [TWIDDLE_W-1:0] for_i_s1;
            logic signed [TWIDDLE_W-1:0] for_q_s1;
            always_ff @(posedge clk) begin
                if (ce) begin
                    both_s1 <= (A_W + 1)'(i_s0) + (A_W + 1)'(q_s0);
                    for_both_s1 <= c_s0;
                    for_i_s1 <= d_s0 - c_s0;
                    for_q_s1 <= c_s0 + d_s0;
                end
            end

            // ---- Stages 2 and 3: the real products
            logic signed [SUM_W-1:0] of_both_s3;
            logic signed [PRODUCT_W-1:0] of_i_s3;
            logic signed [PRODUCT_W-1:0] of_q_s3;
            isac_multiply #(.A_W(A_W + 1), .B_W(TWIDDLE_W), .DSP_W(DSP_W)) multiply_both (
                .clk, .ce, .a(both_s1), .b(for_both_s1), .p(of_both_s3)
            );
            isac_multiply #(.A_W(A_W), .B_W(TWIDDLE_W), .DSP_W(DSP_W)) multiply_i (
                .clk, .ce, .a(a_s1[0+:A_W]), .b(for_i_s1), .p(of_i_s3)
            );
            isac_multiply #(.A_W(A_W), .B_W(TWIDDLE_W), .DSP_W(DSP_W)) multiply_q (
                .clk, .ce, .a(a_s1[A_W+:A_W]), .b(for_q_s1), .p(of_q_s3)
            );

            // ---- Stage 4: their sums
            always_ff @(posedge clk) begin
                if (ce) begin
                    p[0+:SUM_W] <= of_both_s3 - SUM_W'(of_q_s3);
                    p[SUM_W+:SUM_W] <= of_both_s3 + SUM_W'(of_i_s3);
                end
            end
        end else begin : four_products
            logic [2*TWIDDLE_W-1:0] twiddle_s1;
            always_ff @(posedge clk) if (ce) twiddle_s1 <= twiddle;

            // ---- Stages 2 to 4
            isac_complex_multiply #(.A_W(A_W), .B_W(TWIDDLE_W), .DSP_W(DSP_W)) multiply (
                .clk, .ce, .a(a_s1), .b(twiddle_s1), .p
            );
        end
    endgenerate
endmodule
`default_nettype wire
