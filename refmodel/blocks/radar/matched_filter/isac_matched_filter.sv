// The radar's matched filter: K received subcarriers y and K sent symbols x -> the power in N range bins.
// See docs/blocks/matched_filter.md.
//
//     range profile -> I^2 + Q^2 -> pipe
//
// The latency is 14 clocks more than the FFT's, or 18 with a window.
`default_nettype none
module isac_matched_filter #(
    // The parameters of isac_fft, where they are explained in full.
    parameter int SIZE = 64,           // N, the points of the FFT
    parameter int STAGES = 3,          // its stages
    parameter int IN_W = 16,           // bits of I, and of Q, into it
    parameter int FFT_W = 23,          // likewise out of it
    parameter int TWIDDLE_W = 18,      // likewise of a twiddle
    parameter int DSP_W = 18,          // bits of a multiplier's wider input
    parameter int SATURATES = 1,       // 0: no stage can overflow
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] WIDTHS = {32'd23, 32'd21, 32'd19},  // bits after each stage
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] SHIFTS = '0,                        // bits that each drops
    parameter ROM = "rom/",            // the folder of the .mem files
    // This module's own.
    parameter int SUBCARRIERS = 48,    // K, the beats of a frame on each input
    parameter int RX_W = 18,           // bits of y's I, and of its Q
    parameter int TX_W = 16,           // likewise of x
    parameter int PRODUCT_SHIFT = 12,  // bits dropped from y conj(x), which then saturates to IN_W
    parameter int WINDOWED = 0,        // 1: weigh the subcarriers by matched_filter_window.mem
    parameter int PROFILE_W = 0,       // bits of the profile in tuser; 0 for none
    parameter int POWER_SHIFT = 0,     // bits dropped from I^2 + Q^2
    parameter int POWER_W = 42         // the power is unsigned, and saturates to this many bits
) (
    input  wire  clk,
    input  wire  rst,
    // Each tuser is the frame's flags; those that come in are passed on, and all leave with tlast.
    // Above them, each beat of the output has the profile of its frame's first x.
    // y, as {Q, I}
    input  wire  [2*RX_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // x, as {Q, I}
    input  wire  [2*TX_W-1:0] s_axis_symbols_tdata,
    input  wire  [PROFILE_W+isac_pkg::FLAG_W-1:0] s_axis_symbols_tuser,
    input  wire  s_axis_symbols_tlast,
    input  wire  s_axis_symbols_tvalid,
    output logic s_axis_symbols_tready,
    // The power in each range bin
    output logic [POWER_W-1:0] m_axis_tdata,
    output logic [PROFILE_W+isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int USER_W = PROFILE_W + FLAG_W;

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (WINDOWED != 0 && WINDOWED != 1) begin : check_windowed
            ERROR_WINDOWED_must_be_0_or_1 stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls all that follows the range profile

    // ---- Stage 0: the amplitude in each range bin
    logic [2*FFT_W-1:0] profile_s0;
    logic [USER_W-1:0] user_s0;
    logic last_s0;
    logic valid_s0;
    isac_range_profile #(
        .SIZE(SIZE), .STAGES(STAGES), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
        .WIDTHS(WIDTHS), .SHIFTS(SHIFTS), .SATURATES(SATURATES), .ROM(ROM),
        .SUBCARRIERS(SUBCARRIERS), .RX_W(RX_W), .TX_W(TX_W), .PRODUCT_SHIFT(PRODUCT_SHIFT), .WINDOWED(WINDOWED),
        .PROFILE_W(PROFILE_W)
    ) range_profile (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .s_axis_symbols_tdata, .s_axis_symbols_tuser, .s_axis_symbols_tlast,
        .s_axis_symbols_tvalid, .s_axis_symbols_tready,
        .m_axis_tdata(profile_s0), .m_axis_tuser(user_s0), .m_axis_tlast(last_s0),
        .m_axis_tvalid(valid_s0), .m_axis_tready(ce)
    );

    // ---- Stages 1 to 6: its power
    logic [POWER_W-1:0] power_s6;
    logic saturated_s6;
    isac_power #(.IN_W(FFT_W), .SHIFT(POWER_SHIFT), .POWER_W(POWER_W), .DSP_W(DSP_W)) square (
        .clk, .ce, .iq(profile_s0), .power(power_s6), .saturated(saturated_s6)
    );

    wire [FLAG_W-1:0] raised_s6 = saturated_s6 ? isac_pkg::SATURATED : '0;
    isac_pipe #(
        .LATENCY(isac_pkg::POWER_LATENCY), .WIDTH(POWER_W), .USER_W(USER_W), .GATHER(isac_pkg::ALL_FLAGS)
    ) pipe (
        .clk, .rst, .ce,
        .valid(valid_s0), .last(last_s0), .user(user_s0),
        .result(power_s6), .raised(USER_W'(raised_s6)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
