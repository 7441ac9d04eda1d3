// A mapper with no reset and no ready signal, a clock enable, and I and Q on ports of their own.
module split_mapper #(
    parameter BITS = 4
) (
    input clock, enable,
    input [BITS-1:0] label, input label_valid,
    output reg [15:0] re, im, output reg valid = 0
);
    reg [31:0] points[0:2**BITS-1];
    initial $readmemh("rom/mapper_points.mem", points);

    always @(posedge clock)
        if (enable) begin
            {im, re} <= points[label];
            valid <= label_valid;
        end
endmodule
