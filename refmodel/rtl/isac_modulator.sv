// The OFDM modulator: subcarriers, lowest first -> samples with a cyclic prefix. See docs/ofdm.md.
module isac_modulator #(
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
    parameter int OUT_W = 16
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
    logic [2*FFT_W-1:0] body_tdata;
    logic [1:0] body_tuser;
    logic body_tlast, body_tvalid, body_tready;
    isac_fft #(
        .SIZE(SIZE), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .WIDTHS(WIDTHS), .SHIFTS(SHIFTS),
        .ROM(ROM), .INVERSE(1),
        .IN_LEAD(SIZE / 2 - SUBCARRIERS / 2), .IN_COUNT(SUBCARRIERS), .OUT_FIRST(SIZE - PREFIX), .OUT_COUNT(SIZE + PREFIX)
    ) ifft (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tdata(body_tdata), .m_axis_tuser(body_tuser), .m_axis_tlast(body_tlast),
        .m_axis_tvalid(body_tvalid), .m_axis_tready(body_tready));

    // DC went in at SIZE / 2, which negates every odd sample.
    wire ce = body_tready;
    wire [FFT_W:0] i = {body_tdata[FFT_W-1], body_tdata[0+:FFT_W]}, q = {body_tdata[2*FFT_W-1], body_tdata[FFT_W+:FFT_W]};
    logic odd, saturated;
    logic [2*FFT_W+1:0] centred;
    logic [2*OUT_W-1:0] sample;
    always_ff @(posedge clk) begin
        if (ce) centred <= odd ? {-q, -i} : {q, i};
        if (ce && body_tvalid) odd <= body_tlast ? 1'(PREFIX) : !odd;
        if (rst) odd <= 1'(PREFIX);
    end
    isac_complex_narrow #(.IN_W(FFT_W + 1), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(centred), .q(sample), .saturated);

    isac_pipe #(.LATENCY(3), .WIDTH(2 * OUT_W), .USER_W(2), .GATHER(3)) pipe (
        .clk, .rst, .ce(body_tready), .valid(body_tvalid), .last(body_tlast), .user(body_tuser),
        .result(sample), .raised({saturated, 1'b0}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
