// The OFDM modulator: K subcarriers, lowest first -> N samples behind a cyclic prefix. See docs/blocks/modulator.md.
//
// The subcarriers go into the inverse FFT as they come, with DC in the middle, so no input buffer is needed. Negating
// every odd sample then moves DC to bin 0. The zeros below the lowest subcarrier go in ahead of it, so the
// latency is the FFT's, less those SIZE / 2 - SUBCARRIERS / 2, plus 4.
`default_nettype none
module isac_modulator #(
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
    parameter int SUBCARRIERS = 48,    // K, the beats of an input frame
    parameter int PREFIX = 16,         // samples of cyclic prefix
    parameter int EXTRA = 0,           // how many more the long prefix has; 0 for none
    parameter int PERIOD = 2,          // symbols from one long prefix to the next; the first after a reset has one
    parameter int SHIFT = 0,           // bits dropped from the FFT's output
    parameter int OUT_W = 16           // a sample's I and Q saturate to this many bits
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
    localparam int CENTRED_W = FFT_W + 1;  // room to negate the most negative code
    localparam logic FIRST_IS_ODD = (SIZE - PREFIX) % 2 == 1;
    localparam int NEGATE_LATENCY = 1;
    localparam int LATENCY = NEGATE_LATENCY + isac_pkg::COMPLEX_NARROW_LATENCY;  // from the FFT's output

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (SUBCARRIERS < 1 || SUBCARRIERS > SIZE) begin : check_subcarriers
            ERROR_SUBCARRIERS_must_be_1_to_SIZE stop ();
        end
        if (PREFIX < 0 || PREFIX > SIZE) begin : check_prefix
            ERROR_PREFIX_must_be_0_to_SIZE stop ();
        end
        if (EXTRA < 0 || (EXTRA > 0 && PREFIX + EXTRA > SIZE)) begin : check_extra
            ERROR_EXTRA_must_be_0_to_SIZE_minus_PREFIX stop ();
        end
    endgenerate

    logic ce;  // the pipe stalls all that follows the FFT

    // ---- The input: one frame for each OFDM symbol
    logic [FLAG_W-1:0] counted_tuser;
    logic counted_tlast;
    logic counted_tvalid;
    logic counted_tready;
    isac_frame_count #(.SIZE(SUBCARRIERS)) frame_count (
        .clk, .rst,
        .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tuser(counted_tuser), .m_axis_tlast(counted_tlast),
        .m_axis_tvalid(counted_tvalid), .m_axis_tready(counted_tready)
    );

    // ---- Stage 0: the inverse FFT gives its last PREFIX samples, and then all SIZE
    logic [2*FFT_W-1:0] body_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic last_s0;
    logic valid_s0;
    isac_fft #(
        .SIZE(SIZE), .STAGES(STAGES), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
        .WIDTHS(WIDTHS), .SHIFTS(SHIFTS), .SATURATES(SATURATES), .ROM(ROM),
        .INVERSE(1),
        .IN_LEAD(SIZE / 2 - SUBCARRIERS / 2), .IN_COUNT(SUBCARRIERS),
        .OUT_FIRST(SIZE - PREFIX), .OUT_COUNT(PREFIX + SIZE), .OUT_EXTRA(EXTRA), .OUT_PERIOD(PERIOD)
    ) ifft (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser(counted_tuser), .s_axis_tlast(counted_tlast),
        .s_axis_tvalid(counted_tvalid), .s_axis_tready(counted_tready),
        .m_axis_tdata(body_s0), .m_axis_tuser(flags_s0), .m_axis_tlast(last_s0),
        .m_axis_tvalid(valid_s0), .m_axis_tready(ce)
    );

    logic counts_odd_s0;  // counted from the start of a normal prefix, the sample's index is odd
    always_ff @(posedge clk) begin
        if (rst) counts_odd_s0 <= FIRST_IS_ODD;
        else if (ce && valid_s0) counts_odd_s0 <= last_s0 ? FIRST_IS_ODD : !counts_odd_s0;
    end

    logic starts_off_s0;  // the frame has started an odd number of samples sooner
    generate
        if (EXTRA % 2 == 1) begin : odd_extra
            isac_period #(.PERIOD(PERIOD)) period (
                .clk, .rst, .ends(ce && valid_s0 && last_s0), .was_long(1'b0), .is_long(starts_off_s0));
        end else begin : even_extra
            assign starts_off_s0 = 1'b0;
        end
    endgenerate
    wire odd_s0 = counts_odd_s0 != starts_off_s0;  // the sample's index in the FFT's output is odd

    // ---- Stage 1: negate the odd samples
    wire [CENTRED_W-1:0] body_i_s0 = {body_s0[FFT_W-1], body_s0[0+:FFT_W]};  // extended by the sign
    wire [CENTRED_W-1:0] body_q_s0 = {body_s0[2*FFT_W-1], body_s0[FFT_W+:FFT_W]};
    logic [2*CENTRED_W-1:0] centred_s1;
    always_ff @(posedge clk) begin
        if (ce) centred_s1 <= odd_s0 ? {-body_q_s0, -body_i_s0} : {body_q_s0, body_i_s0};
    end

    // ---- Stages 2 and 3: round and saturate
    logic [2*OUT_W-1:0] sample_s3;
    logic saturated_s3;
    isac_complex_narrow #(.IN_W(CENTRED_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(centred_s1), .q(sample_s3), .saturated(saturated_s3)
    );
    wire [FLAG_W-1:0] raised_s3 = saturated_s3 ? isac_pkg::SATURATED : '0;

    isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * OUT_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(valid_s0), .last(last_s0), .user(flags_s0),
        .result(sample_s3), .raised(raised_s3),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
