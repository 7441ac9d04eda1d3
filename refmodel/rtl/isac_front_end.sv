// The receive front end: prefix removal, FFT, and the used subcarriers, lowest first. See docs/ofdm.md.
module isac_front_end #(
    parameter int SIZE = 64,
    parameter int IN_W = 16,                      // into the FFT
    parameter int FFT_W = 23,                     // out of its last stage
    parameter int TWIDDLE_W = 18,
    parameter logic [63:0] WIDTHS = 64'h171513,  // after each stage, a byte each
    parameter logic [63:0] SHIFTS = 64'h0,
    parameter ROM = "rom/",
    parameter int SUBCARRIERS = 48,
    parameter int PREFIX = 16,
    parameter int SHIFT = 0,
    parameter int OUT_W = 18
) (
    input  logic clk,
    input  logic rst,
    // tuser, with tlast: {saturated, wrong tlast}
    input  logic [2*IN_W-1:0] s_axis_tdata,
    input  logic [1:0] s_axis_tuser,
    input  logic s_axis_tlast,
    input  logic s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  logic m_axis_tready
);
    logic [2*FFT_W-1:0] used_tdata;
    logic [1:0] used_tuser;
    logic used_tlast, used_tvalid, used_tready;
    isac_fft #(
        .SIZE(SIZE), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .WIDTHS(WIDTHS), .SHIFTS(SHIFTS),
        .ROM(ROM),
        .IN_SKIP(PREFIX), .OUT_FIRST(SIZE - SUBCARRIERS / 2), .OUT_COUNT(SUBCARRIERS)
    ) fft (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tdata(used_tdata), .m_axis_tuser(used_tuser), .m_axis_tlast(used_tlast),
        .m_axis_tvalid(used_tvalid), .m_axis_tready(used_tready));

    logic saturated;
    logic [2*OUT_W-1:0] subcarrier;
    isac_complex_narrow #(.IN_W(FFT_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce(used_tready), .d(used_tdata), .q(subcarrier), .saturated);

    isac_pipe #(.LATENCY(2), .WIDTH(2 * OUT_W), .USER_W(2), .GATHER(3)) pipe (
        .clk, .rst, .ce(used_tready), .valid(used_tvalid), .last(used_tlast), .user(used_tuser),
        .result(subcarrier), .raised({saturated, 1'b0}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
