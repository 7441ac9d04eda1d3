// isac_narrow for I and Q side by side. Latency 2, which is isac_pkg::COMPLEX_NARROW_LATENCY.
`default_nettype none
module isac_complex_narrow #(
    parameter int IN_W = 16,  // bits of each part of d
    parameter int SHIFT = 4,  // low bits that are rounded away
    parameter int OUT_W = 8   // bits of each part of q
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*IN_W-1:0] d,   // {Q, I}, signed
    output logic [2*OUT_W-1:0] q,  // {Q, I}, signed
    output logic saturated         // with q: I or Q did not fit
);
    generate
        if (isac_pkg::COMPLEX_NARROW_LATENCY != isac_pkg::NARROW_LATENCY) begin : check_latency
            ERROR_COMPLEX_NARROW_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    logic saturated_i;
    logic saturated_q;
    isac_narrow #(.IN_W(IN_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow_i (
        .clk, .ce, .d(d[0+:IN_W]), .q(q[0+:OUT_W]), .saturated(saturated_i));
    isac_narrow #(.IN_W(IN_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow_q (
        .clk, .ce, .d(d[IN_W+:IN_W]), .q(q[OUT_W+:OUT_W]), .saturated(saturated_q));
    assign saturated = saturated_i || saturated_q;
endmodule
`default_nettype wire
