module my_mapper (
    input aclk, aresetn,
    input [5:0] label_tdata, input label_tvalid, output label_tready,
    output reg [31:0] point_tdata, output reg point_tvalid, input point_tready
);
    reg [31:0] points[0:63];
    initial $readmemh("rom/mapper_points.mem", points);

    assign label_tready = !point_tvalid || point_tready;
    always @(posedge aclk)
        if (!aresetn) point_tvalid <= 0;
        else if (label_tready) begin
            point_tdata <= points[label_tdata];
            point_tvalid <= label_tvalid;
        end
endmodule
