// The receive front end: N samples behind a cyclic prefix -> the K used subcarriers, lowest first.
// See docs/blocks/front_end.md.
// The latency is PREFIX + 3 clocks more than the FFT's.
`default_nettype none
module isac_front_end #(
    // The parameters of isac_fft, where they are explained in full.
    parameter int SIZE = 64,           // N, the points of the FFT
    parameter int STAGES = 3,          // the FFT's stages
    parameter int IN_W = 16,           // bits of I, and of Q, into the FFT
    parameter int FFT_W = 23,          // bits of I, and of Q, out of the FFT
    parameter int TWIDDLE_W = 18,      // bits of each part of a twiddle
    parameter int DSP_W = 18,          // bits of a multiplier's wider input
    parameter int SATURATES = 1,       // 0: no stage can overflow
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] WIDTHS = {32'd23, 32'd21, 32'd19},  // bits after each stage
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] SHIFTS = '0,                        // bits that each stage drops
    parameter ROM = "rom/",            // the folder of the .mem files
    // This module's own.
    parameter int SUBCARRIERS = 48,    // K, the beats of an output frame
    parameter int PREFIX = 16,         // samples of cyclic prefix, which are dropped
    parameter int EXTRA = 0,           // how many more the long prefix has; 0 for none
    parameter int PERIOD = 2,          // symbols from one long prefix to the next; the first after a reset has one
    parameter int SHIFT = 0,           // bits dropped from the FFT's output
    parameter int OUT_W = 18           // a subcarrier's I and Q saturate to this many bits
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is {Q, I}. tuser is the frame's flags; those that come in are passed on, and all leave with tlast.
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int LOWEST_BIN = SIZE - SUBCARRIERS / 2;  // the negative frequencies are the FFT's last bins
    localparam int LATENCY = isac_pkg::COMPLEX_NARROW_LATENCY;  // from the FFT's output

    // A lost tlast must be made up within the prefix, or a source that cannot pause would lose samples.
    localparam int FRAME = PREFIX + SIZE;
    localparam int OVERRUN = PREFIX < SIZE ? PREFIX : SIZE - 1;

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (SUBCARRIERS < 2 || SUBCARRIERS > SIZE) begin : check_subcarriers
            ERROR_SUBCARRIERS_must_be_2_to_SIZE stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls all that follows the FFT

    // ---- The input: every frame with the normal prefix
    logic [FLAG_W-1:0] normal_tuser;
    logic normal_tlast;
    logic normal_tvalid;
    logic normal_tready;
    generate
        if (EXTRA != 0) begin : some_longer
            isac_long_prefix #(.SIZE(FRAME), .EXTRA(EXTRA), .PERIOD(PERIOD)) long_prefix (
                .clk, .rst,
                .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
                .m_axis_tuser(normal_tuser), .m_axis_tlast(normal_tlast),
                .m_axis_tvalid(normal_tvalid), .m_axis_tready(normal_tready)
            );
        end else begin : none_longer
            wire unused = ^PERIOD;
            assign normal_tuser = s_axis_tuser;
            assign normal_tlast = s_axis_tlast;
            assign normal_tvalid = s_axis_tvalid;
            assign s_axis_tready = normal_tready;
        end
    endgenerate

    // ---- One frame for each OFDM symbol
    logic [FLAG_W-1:0] counted_tuser;
    logic counted_tlast;
    logic counted_tvalid;
    logic counted_tready;
    isac_frame_count #(.SIZE(FRAME), .OVERRUN(OVERRUN)) frame_count (
        .clk, .rst,
        .s_axis_tuser(normal_tuser), .s_axis_tlast(normal_tlast),
        .s_axis_tvalid(normal_tvalid), .s_axis_tready(normal_tready),
        .m_axis_tuser(counted_tuser), .m_axis_tlast(counted_tlast),
        .m_axis_tvalid(counted_tvalid), .m_axis_tready(counted_tready)
    );

    // ---- Without its prefix
    logic [2*IN_W-1:0] body_tdata;
    logic [FLAG_W-1:0] body_tuser;
    logic body_tlast;
    logic body_tvalid;
    logic body_tready;
    isac_prefix #(.WIDTH(2 * IN_W), .PREFIX(PREFIX)) prefix (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser(counted_tuser), .s_axis_tlast(counted_tlast),
        .s_axis_tvalid(counted_tvalid), .s_axis_tready(counted_tready),
        .m_axis_tdata(body_tdata), .m_axis_tuser(body_tuser), .m_axis_tlast(body_tlast),
        .m_axis_tvalid(body_tvalid), .m_axis_tready(body_tready)
    );

    // ---- Stage 0: the FFT gives only the used bins
    logic [2*FFT_W-1:0] used_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic last_s0;
    logic valid_s0;
    isac_fft #(
        .SIZE(SIZE), .STAGES(STAGES), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
        .WIDTHS(WIDTHS), .SHIFTS(SHIFTS), .SATURATES(SATURATES), .ROM(ROM),
        .OUT_FIRST(LOWEST_BIN), .OUT_COUNT(SUBCARRIERS)
    ) fft (
        .clk, .rst,
        .s_axis_tdata(body_tdata), .s_axis_tuser(body_tuser), .s_axis_tlast(body_tlast),
        .s_axis_tvalid(body_tvalid), .s_axis_tready(body_tready),
        .m_axis_tdata(used_s0), .m_axis_tuser(flags_s0), .m_axis_tlast(last_s0),
        .m_axis_tvalid(valid_s0), .m_axis_tready(ce)
    );

    // ---- Stages 1 and 2: round and saturate
    logic [2*OUT_W-1:0] subcarrier_s2;
    logic saturated_s2;
    isac_complex_narrow #(.IN_W(FFT_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(used_s0), .q(subcarrier_s2), .saturated(saturated_s2)
    );
    wire [FLAG_W-1:0] raised_s2 = saturated_s2 ? isac_pkg::SATURATED : '0;

    isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * OUT_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(valid_s0), .last(last_s0), .user(flags_s0),
        .result(subcarrier_s2), .raised(raised_s2),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
