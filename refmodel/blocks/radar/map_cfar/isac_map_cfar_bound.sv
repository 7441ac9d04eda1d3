// A cell's power times the scale, rounded up: what its reference cells must stay below.
// Latency 4, which is isac_pkg::MAP_CFAR_BOUND_LATENCY.
`default_nettype none
module isac_map_cfar_bound #(
    parameter int POWER_W = 48,     // bits of the power
    parameter int LEVEL_W = 48,     // bits of what the bound is compared with
    parameter int SCALE_FRAC = 18,  // fractional bits of the scale
    parameter int DSP_W = 18        // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [POWER_W-1:0] power,  // unsigned
    input  wire  [14:0] scale,         // likewise
    output logic [LEVEL_W:0] bound     // at most 2^LEVEL_W, which no level reaches
);
    localparam int SCALE_W = 15;
    localparam int PRODUCT_W = (POWER_W + 1) + (SCALE_W + 1);  // the multiplier is signed, so each input gains a zero
    localparam int WIDE_W = PRODUCT_W + SCALE_FRAC + LEVEL_W;  // holds the product, and the bound in its place
    localparam logic [WIDE_W-1:0] ALMOST_ONE = (WIDE_W'(1) << SCALE_FRAC) - WIDE_W'(1);

    generate
        if (SCALE_FRAC < 0) begin : check_scale_frac
            ERROR_SCALE_FRAC_must_not_be_negative stop ();
        end
        if (isac_pkg::MAP_CFAR_BOUND_LATENCY != isac_pkg::MULTIPLY_LATENCY + 2) begin : check_latency
            ERROR_MAP_CFAR_BOUND_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // ---- Stages 1 and 2: the exact product
    logic [PRODUCT_W-1:0] product_s2;
    isac_multiply #(.A_W(POWER_W + 1), .B_W(SCALE_W + 1), .DSP_W(DSP_W)) multiply (
        .clk, .ce, .a({1'b0, power}), .b({1'b0, scale}), .p(product_s2)
    );

    // ---- Stage 3: round up
    logic [WIDE_W-1:0] scaled_s3;
    always_ff @(posedge clk) if (ce) scaled_s3 <= (WIDE_W'(product_s2) + ALMOST_ONE) >> SCALE_FRAC;

    // ---- Stage 4: saturate
    wire too_large_s3 = |scaled_s3[WIDE_W-1:LEVEL_W];
    always_ff @(posedge clk) if (ce) bound <= too_large_s3 ? {1'b1, LEVEL_W'(0)} : {1'b0, scaled_s3[LEVEL_W-1:0]};
endmodule
`default_nettype wire
