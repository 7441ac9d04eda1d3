// Label -> the weight of the radar's filter, from one ROM, one symbol a clock. Latency 3. See docs/blocks/reference.md.
`default_nettype none
module isac_reference #(
    parameter int BITS = 6,                    // bits in a label
    parameter int OUT_W = 16,                  // bits of I, and of Q
    parameter int PROFILES = 1,                // sets of weights in the ROM
    parameter int PROFILE_W = 1,               // bits of s_axis_tuser
    parameter int PASSED_W = 0,                // PROFILE_W to pass the profile on, or 0
    parameter ROM = "rom/",                    // the folder of the ROM's file, with its last slash
    parameter FILE = "reference_weights.mem"   // that file; mapper_points.mem for the matched filter
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: the label. tuser: the profile; past the last, the last is used
    input  wire  [BITS-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: {Q, I}. tuser: {profile, no flag}, so that this port fits the matched filter's s_axis_symbols
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [PASSED_W+isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;

    generate
        if (PASSED_W != 0 && PASSED_W != PROFILE_W) begin : check_passed_w
            ERROR_PASSED_W_must_be_0_or_PROFILE_W stop ();
        end
    endgenerate

    logic [PROFILE_W-1:0] profile;
    isac_mapper #(
        .BITS(BITS), .OUT_W(OUT_W), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .ROM(ROM), .FILE(FILE)
    ) look_up (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tdata, .m_axis_tuser(profile), .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
    assign m_axis_tuser = (PASSED_W + FLAG_W)'({profile, FLAG_W'(0)});
endmodule
`default_nettype wire
