// A product from one adder for each bit of a factor that is too narrow, or too constant, to be worth a DSP block.
// It has no register.
//
// This is long multiplication. Row b adds x, if bit b of the factor is set, to half the sum of the row before. The bit
// that the halving drops is final, and is a bit of the product.
`default_nettype none
module isac_shift_add #(
    parameter int WIDTH = 12,  // bits of x
    parameter int BITS = 4     // bits of the factor
) (
    input  wire  [WIDTH-1:0] x,      // signed
    input  wire  [BITS-1:0] factor,  // unsigned
    output logic [WIDTH+BITS-1:0] y  // x factor, signed
);
    generate
        if (WIDTH < 1 || BITS < 1) begin : check_widths
            ERROR_WIDTH_and_BITS_must_be_at_least_1 stop ();
        end
    endgenerate

    wire [WIDTH:0] extended = {x[WIDTH-1], x};

    genvar b;
    generate
        for (b = 0; b < BITS; b++) begin : row
            wire [WIDTH:0] term = factor[b] ? extended : '0;
            wire [WIDTH:0] sum;
            wire [WIDTH-1:0] half = sum[WIDTH:1];
            if (b == 0) begin : first
                assign sum = term;
            end else begin : later
                assign sum = {row[b-1].half[WIDTH-1], row[b-1].half} + term;
            end
            assign y[b] = sum[0];
        end
    endgenerate

    assign y[BITS+:WIDTH] = row[BITS-1].half;
endmodule
`default_nettype wire
