// Label -> point, one symbol a clock. Latency 3. See docs/mapper.md.
module isac_mapper #(
    parameter int BITS = 6,
    parameter int OUT_W = 16,
    parameter int PROFILES = 1,
    parameter int PROFILE_W = 1,
    parameter ROM = "rom/"
) (
    input  logic clk,
    input  logic rst,
    // tuser: the profile; past the last, the last is used
    input  logic [BITS-1:0] s_axis_tdata,
    input  logic [PROFILE_W-1:0] s_axis_tuser,
    input  logic s_axis_tlast,
    input  logic s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [PROFILE_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  logic m_axis_tready
);
    logic [2*OUT_W-1:0] points[0:(PROFILES<<BITS)-1];
    initial $readmemh({ROM, "mapper_points.mem"}, points);

    localparam int ADDRESS_W = $clog2(PROFILES) + BITS;
    wire [PROFILE_W-1:0] profile = 32'(s_axis_tuser) < PROFILES ? s_axis_tuser : PROFILE_W'(PROFILES - 1);
    logic [ADDRESS_W-1:0] address;
    logic [2*OUT_W-1:0] point;
    always_ff @(posedge clk)
        if (s_axis_tready) begin
            address <= ADDRESS_W'({profile, s_axis_tdata});
            point <= points[address];
        end

    isac_pipe #(.LATENCY(2), .WIDTH(2 * OUT_W), .USER_W(PROFILE_W)) pipe (
        .clk, .rst, .ce(s_axis_tready), .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .result(point), .raised(PROFILE_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
