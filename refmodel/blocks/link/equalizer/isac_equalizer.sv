// Multiplies each subcarrier by its own complex tap, one a clock. Latency 7. See docs/blocks/equalizer.md.
`default_nettype none
module isac_equalizer #(
    parameter int IN_W = 18,    // bits of each part of a subcarrier
    parameter int TAP_W = 18,   // bits of each part of a tap
    parameter int SHIFT = 19,   // low bits of their product that are rounded away
    parameter int OUT_W = 10,   // bits of each part of a symbol, to which the product saturates
    parameter int CHOICE_W = 1, // bits of the choice of tables for the demapper: its bank, or {SNR code, bank}
    parameter int DSP_W = 18    // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: the subcarrier, {Q, I}. tuser: its frame's flags
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: the tap, {Q, I}. tuser: the choice for this subcarrier. tlast may be tied
    input  wire  [2*TAP_W-1:0] s_axis_taps_tdata,
    input  wire  [CHOICE_W-1:0] s_axis_taps_tuser,
    input  wire  s_axis_taps_tlast,
    input  wire  s_axis_taps_tvalid,
    output logic s_axis_taps_tready,
    // tdata: the symbol, {Q, I}. tuser: {flags, choice}
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W+CHOICE_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int USER_W = isac_pkg::FLAG_W + CHOICE_W;
    localparam int PRODUCT_W = IN_W + TAP_W + 1;
    localparam int INPUT_LATENCY = 1;
    localparam int PRODUCT_LATENCY = INPUT_LATENCY + isac_pkg::COMPLEX_MULTIPLY_LATENCY;
    localparam int DATAPATH_LATENCY = PRODUCT_LATENCY + isac_pkg::COMPLEX_NARROW_LATENCY;

    generate
        if (IN_W < 2 || TAP_W < 2 || OUT_W < 2) begin : check_widths
            ERROR_IN_W_TAP_W_and_OUT_W_must_be_at_least_2 stop ();
        end
        if (CHOICE_W < 1) begin : check_choice_w
            ERROR_CHOICE_W_must_be_at_least_1 stop ();
        end
    endgenerate

    // Stage 0: a subcarrier and its tap are taken in the same clock. While the taps wait, tap and choice are zero.
    logic ce;
    logic valid_s0;
    logic taps_wait_s0;
    logic out_of_step_s0;
    isac_join pair (
        .clk, .rst,
        .leader_tlast(s_axis_tlast), .leader_tvalid(s_axis_tvalid), .leader_tready(s_axis_tready),
        .follower_tlast(s_axis_taps_tlast), .follower_tvalid(s_axis_taps_tvalid), .follower_tready(s_axis_taps_tready),
        .valid(valid_s0), .waiting(taps_wait_s0), .wrong(out_of_step_s0), .ready(ce));
    wire [CHOICE_W-1:0] choice_s0 = taps_wait_s0 ? '0 : s_axis_taps_tuser;
    wire [isac_pkg::FLAG_W-1:0] flags_s0 = s_axis_tuser | (out_of_step_s0 ? isac_pkg::WRONG_TLAST : '0);

    // Stage 1: the input registers.
    logic [2*IN_W-1:0] subcarrier_s1;
    logic [2*TAP_W-1:0] tap_s1;
    always_ff @(posedge clk)
        if (ce) begin
            subcarrier_s1 <= s_axis_tdata;
            tap_s1 <= taps_wait_s0 ? '0 : s_axis_taps_tdata;
        end

    // Stages 2 to 4: the exact product.
    logic [2*PRODUCT_W-1:0] product_s4;
    isac_complex_multiply #(.A_W(IN_W), .B_W(TAP_W), .DSP_W(DSP_W)) multiply (
        .clk, .ce, .a(subcarrier_s1), .b(tap_s1), .p(product_s4));

    // Stages 5 and 6: round and saturate.
    logic [2*OUT_W-1:0] symbol_s6;
    logic unused_saturated_s6;
    isac_complex_narrow #(.IN_W(PRODUCT_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(product_s4), .q(symbol_s6), .saturated(unused_saturated_s6));

    // Stage 7: the output register.
    isac_pipe #(
        .LATENCY(DATAPATH_LATENCY), .WIDTH(2 * OUT_W), .USER_W(USER_W), .GATHER(isac_pkg::ALL_FLAGS << CHOICE_W)
    ) pipe (
        .clk, .rst, .ce, .valid(valid_s0), .last(s_axis_tlast), .user({flags_s0, choice_s0}),
        .result(symbol_s6), .raised(USER_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
