// The mean of I, or of Q, over a column of the map, weighted by the window.
// Latency 5, from the column's last cell. The mean stands there for that one clock.
`default_nettype none
module isac_doppler_mean #(
    parameter int WIDTH = 20,        // bits of a cell
    parameter int WEIGHT_W = 17,     // bits of a weight, which is unsigned
    parameter int WEIGHT_FRAC = 22,  // the weights of a column add up to 2^WEIGHT_FRAC
    parameter int GUARD_BITS = 3,    // the mean has so many more fractional bits than a cell
    parameter int DSP_W = 18         // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  valid,                              // a cell comes in
    input  wire  is_first,                           // it is the first of its column
    input  wire  signed [WIDTH-1:0] value,           // its I or its Q
    input  wire  [WEIGHT_W-1:0] weight,              // its weight
    output logic signed [WIDTH+GUARD_BITS-1:0] mean  // rounded half to even
);
    localparam int PRODUCT_W = WIDTH + WEIGHT_W + 1;
    localparam int TOTAL_W = WIDTH + WEIGHT_FRAC + 2;

    generate
        if (GUARD_BITS < 0 || WEIGHT_FRAC < WEIGHT_W - 1) begin : check_bits
            ERROR_GUARD_BITS_must_not_be_negative_and_WEIGHT_FRAC_must_hold_a_weight stop ();
        end
    endgenerate

    // ---- Stages 1 and 2: the exact product. The multiplier is signed, so the weight gains a zero.
    logic signed [PRODUCT_W-1:0] product_s2;
    logic valid_s2;
    logic is_first_s2;
    isac_multiply #(.A_W(WIDTH), .B_W(WEIGHT_W + 1), .DSP_W(DSP_W)) multiply (
        .clk, .ce, .a(value), .b({1'b0, weight}), .p(product_s2)
    );
    isac_delay #(.WIDTH(2), .DEPTH(isac_pkg::MULTIPLY_LATENCY)) marks_line (
        .clk, .ce, .d({valid, is_first}), .q({valid_s2, is_first_s2})
    );

    // ---- Stage 3: the exact sum
    wire signed [TOTAL_W-1:0] term_s2 = TOTAL_W'(product_s2);
    logic signed [TOTAL_W-1:0] total_s3;
    always_ff @(posedge clk) begin
        if (ce && valid_s2) total_s3 <= is_first_s2 ? term_s2 : total_s3 + term_s2;
    end

    // ---- Stages 4 and 5: round. A mean lies among the cells, so it always fits.
    logic unused_saturated;
    isac_narrow #(.IN_W(TOTAL_W), .SHIFT(WEIGHT_FRAC - GUARD_BITS), .OUT_W(WIDTH + GUARD_BITS)) narrow (
        .clk, .ce, .d(total_s3), .q(mean), .saturated(unused_saturated)
    );
endmodule
`default_nettype wire
