// One complex tap for each subcarrier, one a clock. Latency 7. See docs/ofdm.md.
module isac_equalizer #(
    parameter int IN_W = 18,
    parameter int TAP_W = 18,
    parameter int SHIFT = 19,
    parameter int OUT_W = 10,
    parameter int BANK_W = 1
) (
    input  logic clk,
    input  logic rst,
    // tuser is not used
    input  logic [2*IN_W-1:0] s_axis_tdata,
    input  logic [1:0] s_axis_tuser,
    input  logic s_axis_tlast,
    input  logic s_axis_tvalid,
    output logic s_axis_tready,
    // tuser: the demapper's bank for this subcarrier; tlast is not used
    input  logic [2*TAP_W-1:0] s_axis_taps_tdata,
    input  logic [BANK_W-1:0] s_axis_taps_tuser,
    input  logic s_axis_taps_tlast,
    input  logic s_axis_taps_tvalid,
    output logic s_axis_taps_tready,
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [BANK_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  logic m_axis_tready
);
    logic ce, unused_saturated;
    logic [2*IN_W-1:0] y;
    logic [2*TAP_W-1:0] tap;
    logic [2*(IN_W+TAP_W+1)-1:0] product;
    logic [2*OUT_W-1:0] symbol;
    wire unused = ^{s_axis_tuser, s_axis_taps_tlast};
    assign s_axis_tready = ce && s_axis_taps_tvalid;
    assign s_axis_taps_tready = ce && s_axis_tvalid;

    always_ff @(posedge clk) if (ce) {y, tap} <= {s_axis_tdata, s_axis_taps_tdata};
    isac_complex_multiply #(.A_W(IN_W), .B_W(TAP_W)) multiply (.clk, .ce, .a(y), .b(tap), .p(product));
    isac_complex_narrow #(.IN_W(IN_W + TAP_W + 1), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(product), .q(symbol), .saturated(unused_saturated));

    isac_pipe #(.LATENCY(6), .WIDTH(2 * OUT_W), .USER_W(BANK_W)) pipe (
        .clk, .rst, .ce, .valid(s_axis_tvalid && s_axis_taps_tvalid), .last(s_axis_tlast), .user(s_axis_taps_tuser),
        .result(symbol), .raised(BANK_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
