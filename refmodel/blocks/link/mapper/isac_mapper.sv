// Label -> point, from one ROM, one symbol a clock. Latency 3. See docs/blocks/mapper.md.
`default_nettype none
module isac_mapper #(
    parameter int BITS = 6,               // bits in a label
    parameter int OUT_W = 16,             // bits of I, and of Q
    parameter int PROFILES = 1,           // constellations in the ROM
    parameter int PROFILE_W = 1,          // bits of tuser
    parameter ROM = "rom/",               // the folder of the ROM's file, with its last slash
    parameter FILE = "mapper_points.mem"  // the file of the points
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: the label. tuser: the profile; past the last, the last is used
    input  wire  [BITS-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: {Q, I}. tuser: as it came in
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [PROFILE_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int POINTS = PROFILES << BITS;
    localparam int ADDRESS_W = $clog2(POINTS);
    localparam int DATAPATH_LATENCY = 2;  // the address, then the ROM

    generate
        if (BITS < 1) begin : check_bits
            ERROR_BITS_must_be_at_least_1 stop ();
        end
        if (OUT_W < 2) begin : check_out_w
            ERROR_OUT_W_must_be_at_least_2 stop ();
        end
        if (PROFILES < 1) begin : check_profiles
            ERROR_PROFILES_must_be_at_least_1 stop ();
        end
        if (PROFILE_W < 1 || PROFILE_W < $clog2(PROFILES)) begin : check_profile_w
            ERROR_PROFILE_W_must_hold_every_profile stop ();
        end
    endgenerate

    logic [2*OUT_W-1:0] points[0:POINTS-1];
    initial $readmemh({ROM, FILE}, points);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, FILE})) points_check ();
`endif

    logic ce;
    assign s_axis_tready = ce && !rst;

    // Stage 1: the address.
    wire [BITS-1:0] label_s0 = s_axis_tdata;
    wire [PROFILE_W-1:0] profile_s0 = 32'(s_axis_tuser) < PROFILES ? s_axis_tuser : PROFILE_W'(PROFILES - 1);
    logic [ADDRESS_W-1:0] address_s1;
    always_ff @(posedge clk) if (ce) address_s1 <= ADDRESS_W'({profile_s0, label_s0});

    // Stage 2: the ROM.
    logic [2*OUT_W-1:0] point_s2;
    always_ff @(posedge clk) if (ce) point_s2 <= points[address_s1];

    // Stage 3: the output register.
    isac_pipe #(.LATENCY(DATAPATH_LATENCY), .WIDTH(2 * OUT_W), .USER_W(PROFILE_W)) pipe (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .result(point_s2), .raised(PROFILE_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
