// A mapper with 12 bits for I and for Q. It drops the four lowest bits of our codes, so its gain is 1/16.
module small_mapper (
    input clk,
    input [5:0] s_axis_tdata, input s_axis_tvalid,
    output reg [23:0] m_axis_tdata, output reg m_axis_tvalid = 0
);
    reg [31:0] points[0:63];
    initial $readmemh("rom/mapper_points.mem", points);

    wire [31:0] point = points[s_axis_tdata];
    always @(posedge clk) begin
        m_axis_tdata <= {point[31:20], point[15:4]};
        m_axis_tvalid <= s_axis_tvalid;
    end
endmodule
