// Drops SHIFT bits, rounding half to even, and saturates to OUT_W bits. Latency 2, which is isac_pkg::NARROW_LATENCY.
`default_nettype none
module isac_narrow #(
    parameter int IN_W = 16,     // bits of d
    parameter int SHIFT = 4,     // low bits that are rounded away
    parameter int OUT_W = 8,     // bits of q
    parameter int SYMMETRIC = 0  // 1: the most negative code is not used, so that q can be negated
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  signed [IN_W-1:0] d,   // the wide value
    output logic signed [OUT_W-1:0] q,  // d / 2^SHIFT
    output logic saturated              // with q: it did not fit
);
    localparam int KEPT_W = IN_W - SHIFT > OUT_W ? IN_W - SHIFT : OUT_W;
    localparam int ROUNDED_W = KEPT_W + 1;  // rounding up may carry

    localparam logic [OUT_W-1:0] MAX = {1'b0, {(OUT_W - 1) {1'b1}}};
    localparam logic [OUT_W-1:0] MOST_NEGATIVE = ~MAX;
    localparam logic [OUT_W-1:0] MIN = SYMMETRIC == 1 ? -MAX : MOST_NEGATIVE;

    generate
        if (IN_W < 2 || OUT_W < 2) begin : check_widths
            ERROR_IN_W_and_OUT_W_must_be_at_least_2 stop ();
        end
        if (SYMMETRIC != 0 && SYMMETRIC != 1) begin : check_symmetric
            ERROR_SYMMETRIC_must_be_0_or_1 stop ();
        end
        if (isac_pkg::NARROW_LATENCY != isac_pkg::ROUND_LATENCY + 1) begin : check_latency
            ERROR_NARROW_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: round.
    logic signed [ROUNDED_W-1:0] rounded_s1;
    isac_round #(.IN_W(IN_W), .SHIFT(SHIFT), .OUT_W(ROUNDED_W)) round (.clk, .ce, .d, .q(rounded_s1));

    // Stage 2: saturate. A value fits if the bits from the output's sign upwards are all the same.
    wire [ROUNDED_W-OUT_W:0] signs_s1 = rounded_s1[ROUNDED_W-1:OUT_W-1];
    wire too_wide_s1 = |signs_s1 && !(&signs_s1);
    wire barred_code_s1 = SYMMETRIC == 1 && rounded_s1[OUT_W-1:0] == MOST_NEGATIVE;
    wire outside_s1 = too_wide_s1 || barred_code_s1;
    wire [OUT_W-1:0] limit_s1 = rounded_s1[ROUNDED_W-1] ? MIN : MAX;
    always_ff @(posedge clk)
        if (ce) begin
            q <= outside_s1 ? limit_s1 : rounded_s1[OUT_W-1:0];
            saturated <= outside_s1;
        end
endmodule
`default_nettype wire
