// Drops SHIFT bits, rounding half to even. Latency 1, which is isac_pkg::ROUND_LATENCY.
`default_nettype none
module isac_round #(
    parameter int IN_W = 16,  // bits of d
    parameter int SHIFT = 4,  // low bits that are rounded away; if negative, zeros that are appended
    parameter int OUT_W = 13  // bits of q. It wraps if it needs more; IN_W - SHIFT + 1 always do
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  signed [IN_W-1:0] d,  // the wide value
    output logic signed [OUT_W-1:0] q  // d / 2^SHIFT
);
    localparam int DROPPED = SHIFT > 0 ? SHIFT : 0;
    localparam int APPENDED = DROPPED - SHIFT;
    localparam int WIDE_W = OUT_W + DROPPED;

    // Masks of the input. Both HALF and one of the TIE_BREAKERS are set if it is past a half, or at a half and odd.
    localparam logic [WIDE_W-1:0] HALF = (WIDE_W'(1) << DROPPED) >> 1;
    localparam logic [WIDE_W-1:0] LAST_KEPT = HALF << 1;
    localparam logic [WIDE_W-1:0] BELOW_HALF = HALF - WIDE_W'(1);
    localparam logic [WIDE_W-1:0] TIE_BREAKERS = LAST_KEPT | BELOW_HALF;

    generate
        if (OUT_W < 1) begin : check_width
            ERROR_OUT_W_must_be_at_least_1 stop ();
        end
        if (isac_pkg::ROUND_LATENCY != 1) begin : check_latency
            ERROR_ROUND_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    wire unused_top_bits = ^d;
    wire signed [WIDE_W-1:0] wide = WIDE_W'(d) << APPENDED;
    wire round_up = |(wide & HALF) && |(wide & TIE_BREAKERS);
    always_ff @(posedge clk) if (ce) q <= wide[DROPPED+:OUT_W] + OUT_W'(round_up);
endmodule
`default_nettype wire
