// K received subcarriers y and K sent symbols x -> the complex amplitude in some range bins. The matched filter and the
// range-Doppler map both start with it. See docs/blocks/matched_filter.md.
//
//     y conj(x) -> window -> pipe -> inverse FFT
//
// The latency is 7 clocks more than the FFT's, or 11 with a window.
`default_nettype none
module isac_range_profile #(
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
    parameter int FIRST_BIN = 0,       // the output runs cyclically from this range bin
    parameter int BINS = SIZE          // for so many, 2 to 2 SIZE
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
    // Each range bin, as {Q, I}
    output logic [2*FFT_W-1:0] m_axis_tdata,
    output logic [PROFILE_W+isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int PRODUCT_W = RX_W + TX_W + 1;

    localparam int INPUT_LATENCY = 1;  // a register ahead of the multipliers
    localparam int PRODUCT_LATENCY = INPUT_LATENCY + isac_pkg::COMPLEX_MULTIPLY_LATENCY;
    localparam int CHANNEL_LATENCY = PRODUCT_LATENCY + isac_pkg::COMPLEX_NARROW_LATENCY;
    localparam int WINDOW_LATENCY = WINDOWED != 0 ? isac_pkg::MULTIPLY_LATENCY + isac_pkg::COMPLEX_NARROW_LATENCY : 0;
    localparam int SPECTRUM_LATENCY = CHANNEL_LATENCY + WINDOW_LATENCY;

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (SUBCARRIERS < 2 || SUBCARRIERS > SIZE) begin : check_subcarriers
            ERROR_SUBCARRIERS_must_be_2_to_SIZE stop ();
        end
        if (WINDOWED != 0 && WINDOWED != 1) begin : check_windowed
            ERROR_WINDOWED_must_be_0_or_1 stop ();
        end
    endgenerate

    logic spectrum_ce;  // the pipe stalls all that lies before the FFT

    // ---- The inputs: one frame of each for each OFDM symbol, so that they stay in step
    logic [FLAG_W-1:0] y_counted_tuser;
    logic y_counted_tlast;
    logic y_counted_tvalid;
    logic y_counted_tready;
    isac_frame_count #(.SIZE(SUBCARRIERS)) y_frame_count (
        .clk, .rst,
        .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tuser(y_counted_tuser), .m_axis_tlast(y_counted_tlast),
        .m_axis_tvalid(y_counted_tvalid), .m_axis_tready(y_counted_tready)
    );

    logic [FLAG_W-1:0] x_counted_tuser;
    logic x_counted_tlast;
    logic x_counted_tvalid;
    logic x_counted_tready;
    isac_frame_count #(.SIZE(SUBCARRIERS)) x_frame_count (
        .clk, .rst,
        .s_axis_tuser(s_axis_symbols_tuser[0+:FLAG_W]), .s_axis_tlast(s_axis_symbols_tlast),
        .s_axis_tvalid(s_axis_symbols_tvalid), .s_axis_tready(s_axis_symbols_tready),
        .m_axis_tuser(x_counted_tuser), .m_axis_tlast(x_counted_tlast),
        .m_axis_tvalid(x_counted_tvalid), .m_axis_tready(x_counted_tready)
    );

    // ---- Stage 0: both inputs in frames of exactly SUBCARRIERS beats. Each waits for the other.
    logic [2*RX_W-1:0] y_s0;
    logic [FLAG_W-1:0] y_flags_s0;
    logic y_last_s0;
    logic y_valid_s0;
    logic [2*TX_W-1:0] x_s0;
    logic [FLAG_W-1:0] x_flags_s0;
    logic unused_x_last;
    logic x_valid_s0;
    wire pair_valid_s0 = y_valid_s0 && x_valid_s0;

    isac_framer #(.WIDTH(2 * RX_W), .SIZE(SUBCARRIERS)) y_framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser(y_counted_tuser), .s_axis_tlast(y_counted_tlast),
        .s_axis_tvalid(y_counted_tvalid), .s_axis_tready(y_counted_tready),
        .data(y_s0), .flags(y_flags_s0), .last(y_last_s0), .valid(y_valid_s0), .ready(spectrum_ce && x_valid_s0)
    );
    isac_framer #(.WIDTH(2 * TX_W), .SIZE(SUBCARRIERS)) x_framer (
        .clk, .rst,
        .s_axis_tdata(s_axis_symbols_tdata), .s_axis_tuser(x_counted_tuser), .s_axis_tlast(x_counted_tlast),
        .s_axis_tvalid(x_counted_tvalid), .s_axis_tready(x_counted_tready),
        .data(x_s0), .flags(x_flags_s0), .last(unused_x_last), .valid(x_valid_s0), .ready(spectrum_ce && y_valid_s0)
    );

    // ---- Stage 1: the multipliers' inputs
    logic [2*RX_W-1:0] y_s1;
    logic [2*TX_W-1:0] x_s1;
    always_ff @(posedge clk) begin
        if (spectrum_ce) begin
            y_s1 <= y_s0;
            x_s1 <= x_s0;
        end
    end

    // ---- Stages 2 to 4: y conj(x), exact
    logic [2*PRODUCT_W-1:0] product_s4;
    isac_complex_multiply #(.A_W(RX_W), .B_W(TX_W), .CONJUGATE(1), .DSP_W(DSP_W)) multiply (
        .clk, .ce(spectrum_ce), .a(y_s1), .b(x_s1), .p(product_s4)
    );

    // ---- Stages 5 and 6: round and saturate
    logic [2*IN_W-1:0] channel_s6;
    logic channel_saturated_s6;
    isac_complex_narrow #(.IN_W(PRODUCT_W), .SHIFT(PRODUCT_SHIFT), .OUT_W(IN_W)) narrow_product (
        .clk, .ce(spectrum_ce), .d(product_s4), .q(channel_s6), .saturated(channel_saturated_s6)
    );

    // These two come SPECTRUM_LATENCY clocks after stage 0.
    logic [2*IN_W-1:0] tapered;
    logic channel_saturated;
    isac_delay #(.WIDTH(1), .DEPTH(WINDOW_LATENCY)) saturated_line (
        .clk, .ce(spectrum_ce), .d(channel_saturated_s6), .q(channel_saturated)
    );

    generate
        if (WINDOWED != 0) begin : windowed
            localparam int WEIGHT_FRAC = 16;
            localparam int WEIGHT_W = WEIGHT_FRAC + 1;  // unsigned, from 0 to 1
            localparam int WEIGHTED_W = IN_W + WEIGHT_W + 1;
            localparam int ROM_LATENCY = 1;

            logic [WEIGHT_W-1:0] window[0:SUBCARRIERS-1];
            initial $readmemh({ROM, "matched_filter_window.mem"}, window);
`ifndef SYNTHESIS
            isac_rom_check #(.FILE({ROM, "matched_filter_window.mem"})) window_check ();
`endif

            // ---- Stage 0: which subcarrier this is
            logic [$clog2(SUBCARRIERS)-1:0] index_s0;
            always_ff @(posedge clk) begin
                if (rst) index_s0 <= '0;
                else if (spectrum_ce && pair_valid_s0) index_s0 <= y_last_s0 ? '0 : index_s0 + 1'b1;
            end

            // ---- Stage 1: read its weight, which then waits for the channel
            logic [WEIGHT_W-1:0] weight_s1;
            always_ff @(posedge clk) begin
                if (spectrum_ce) weight_s1 <= window[index_s0];
            end

            logic [WEIGHT_W-1:0] weight_s6;
            isac_delay #(.WIDTH(WEIGHT_W), .DEPTH(CHANNEL_LATENCY - ROM_LATENCY)) weight_line (
                .clk, .ce(spectrum_ce), .d(weight_s1), .q(weight_s6)
            );

            // ---- Stages 7 and 8: weigh I and Q. The multipliers are signed, so the weight gains a zero.
            logic [2*WEIGHTED_W-1:0] weighted_s8;
            isac_multiply #(.A_W(IN_W), .B_W(WEIGHT_W + 1), .DSP_W(DSP_W)) weigh_i (
                .clk, .ce(spectrum_ce),
                .a(channel_s6[0+:IN_W]), .b({1'b0, weight_s6}), .p(weighted_s8[0+:WEIGHTED_W])
            );
            isac_multiply #(.A_W(IN_W), .B_W(WEIGHT_W + 1), .DSP_W(DSP_W)) weigh_q (
                .clk, .ce(spectrum_ce),
                .a(channel_s6[IN_W+:IN_W]), .b({1'b0, weight_s6}), .p(weighted_s8[WEIGHTED_W+:WEIGHTED_W])
            );

            // ---- Stages 9 and 10: round. No weight exceeds 1, so nothing saturates.
            logic unused_saturated;
            isac_complex_narrow #(.IN_W(WEIGHTED_W), .SHIFT(WEIGHT_FRAC), .OUT_W(IN_W)) narrow_weighted (
                .clk, .ce(spectrum_ce), .d(weighted_s8), .q(tapered), .saturated(unused_saturated)
            );
        end else begin : plain
            assign tapered = channel_s6;
        end
    endgenerate

    wire [FLAG_W-1:0] channel_raised = channel_saturated ? isac_pkg::SATURATED : '0;
    logic [2*IN_W-1:0] spectrum_tdata;
    logic [FLAG_W-1:0] spectrum_tuser;
    logic spectrum_tlast;
    logic spectrum_tvalid;
    logic spectrum_tready;
    isac_pipe #(
        .LATENCY(SPECTRUM_LATENCY), .WIDTH(2 * IN_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)
    ) spectrum_pipe (
        .clk, .rst, .ce(spectrum_ce),
        .valid(pair_valid_s0), .last(y_last_s0), .user(y_flags_s0 | x_flags_s0),
        .result(tapered), .raised(channel_raised),
        .m_axis_tdata(spectrum_tdata), .m_axis_tuser(spectrum_tuser), .m_axis_tlast(spectrum_tlast),
        .m_axis_tvalid(spectrum_tvalid), .m_axis_tready(spectrum_tready)
    );

    // ---- The inverse FFT of the spectrum, with zeros after it
    isac_fft #(
        .SIZE(SIZE), .STAGES(STAGES), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
        .WIDTHS(WIDTHS), .SHIFTS(SHIFTS), .SATURATES(SATURATES), .ROM(ROM),
        .INVERSE(1), .IN_COUNT(SUBCARRIERS), .OUT_FIRST(FIRST_BIN), .OUT_COUNT(BINS)
    ) ifft (
        .clk, .rst,
        .s_axis_tdata(spectrum_tdata), .s_axis_tuser(spectrum_tuser), .s_axis_tlast(spectrum_tlast),
        .s_axis_tvalid(spectrum_tvalid), .s_axis_tready(spectrum_tready),
        .m_axis_tdata, .m_axis_tuser(m_axis_tuser[0+:FLAG_W]), .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );

    // ---- Each frame's profile waits beside all that
    generate
        if (PROFILE_W > 0) begin : with_profile
            localparam int MOST_FRAMES = 32;  // more than lie between stage 0 and the output, however short they are

            logic is_first_s0;
            logic starts_s1;
            logic [PROFILE_W-1:0] profile_s1;
            wire passes_s0 = spectrum_ce && pair_valid_s0;
            always_ff @(posedge clk) begin
                if (rst) is_first_s0 <= 1'b1;
                else if (passes_s0) is_first_s0 <= y_last_s0;
                starts_s1 <= passes_s0 && is_first_s0 && !rst;
                profile_s1 <= s_axis_symbols_tuser[FLAG_W+:PROFILE_W];
            end

            logic [1:0] unused_handshake;
            logic [$clog2(MOST_FRAMES):0] unused_level;
            isac_fifo #(.WIDTH(PROFILE_W), .DEPTH(MOST_FRAMES)) profiles (
                .clk, .rst, .in_data(profile_s1), .in_valid(starts_s1), .in_ready(unused_handshake[0]),
                .out_data(m_axis_tuser[FLAG_W+:PROFILE_W]), .out_valid(unused_handshake[1]),
                .out_ready(m_axis_tvalid && m_axis_tready && m_axis_tlast), .level(unused_level)
            );
        end
    endgenerate
endmodule
`default_nettype wire
