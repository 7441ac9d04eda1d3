// An unsigned x times a constant below 1, rounded half up. Latency 2.
module isac_scale #(
    parameter int WIDTH = 11,
    parameter int FRAC = 12,
    parameter logic [FRAC-1:0] FACTOR = 1697
) (
    input  logic clk,
    input  logic ce,
    input  logic [WIDTH-1:0] x,
    output logic [WIDTH-1:0] y
);
    logic [WIDTH+FRAC-1:0] product;
    always_ff @(posedge clk)
        if (ce) begin
            product <= x * FACTOR;
            y <= WIDTH'(product >> FRAC) + WIDTH'(product[FRAC-1]);
        end
endmodule
