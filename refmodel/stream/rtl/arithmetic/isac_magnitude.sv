// |x| in one bit less: the most negative code counts as its neighbour. Latency 1, which is isac_pkg::MAGNITUDE_LATENCY.
`default_nettype none
module isac_magnitude #(
    parameter int WIDTH = 10  // bits of x
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [WIDTH-1:0] x,    // signed
    output logic [WIDTH-2:0] size  // unsigned
);
    generate
        if (WIDTH < 2) begin : check_width
            ERROR_WIDTH_must_be_at_least_2 stop ();
        end
        if (isac_pkg::MAGNITUDE_LATENCY != 1) begin : check_latency
            ERROR_MAGNITUDE_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    wire negative_s0 = x[WIDTH-1];
    wire [WIDTH-2:0] below_sign_s0 = x[WIDTH-2:0];
    wire most_negative_s0 = negative_s0 && below_sign_s0 == 0;

    // A negation keeps the bits up to the lowest 1, and inverts those above it. That takes fewer LUTs than an adder.
    wire [WIDTH-2:0] inverts_s0;
    assign inverts_s0[0] = 1'b0;
    genvar b;
    generate
        for (b = 1; b < WIDTH - 1; b++) begin : each_bit
            assign inverts_s0[b] = negative_s0 && below_sign_s0[b-1:0] != 0;
        end
    endgenerate

    // Stage 1.
    always_ff @(posedge clk) if (ce) size <= most_negative_s0 ? '1 : below_sign_s0 ^ inverts_s0;
endmodule
`default_nettype wire
