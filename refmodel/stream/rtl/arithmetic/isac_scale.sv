// An unsigned x times a constant below 1, rounded half up. Latency 1, which is isac_pkg::SCALE_LATENCY.
`default_nettype none
module isac_scale #(
    parameter int WIDTH = 11,  // bits of x and of y
    parameter int FRAC = 7,    // fractional bits of FACTOR
    parameter int FACTOR = 53  // the constant, times 2^FRAC
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [WIDTH-1:0] x,  // unsigned
    output logic [WIDTH-1:0] y   // x FACTOR / 2^FRAC
);
    generate
        if (FRAC < 1 || FRAC > 31) begin : check_frac
            ERROR_FRAC_must_be_1_to_31 stop ();
        end
        if ((FACTOR >> FRAC) != 0) begin : check_factor
            ERROR_FACTOR_must_be_unsigned_and_fit_FRAC_bits stop ();
        end
        if (isac_pkg::SCALE_LATENCY != 1) begin : check_latency
            ERROR_SCALE_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: multiply and round.
    logic [WIDTH+FRAC:0] product_s0;
    isac_shift_add #(.WIDTH(WIDTH + 1), .BITS(FRAC)) multiply (.x({1'b0, x}), .factor(FRAC'(FACTOR)), .y(product_s0));
    wire round_up_s0 = product_s0[FRAC-1];
    always_ff @(posedge clk) if (ce) y <= WIDTH'(product_s0 >> FRAC) + WIDTH'(round_up_s0);
endmodule
`default_nettype wire
