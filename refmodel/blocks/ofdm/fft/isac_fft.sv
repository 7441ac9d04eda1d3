// A streaming FFT or inverse FFT: one sample a clock, in natural order at both ports. See docs/blocks/fft.md.
//
//     framer -> stage 0 -> stage 1 -> ... -> a memory, which undoes the bit reversal -> pipe
//
// The inverse is the same datapath, with I and Q exchanged at both ports.
// The latency is 2 SIZE clocks and about 11 for each stage: 2098 for 1024 points.
`default_nettype none
module isac_fft #(
    parameter int SIZE = 64,        // points; a power of two from 4 to 16384
    parameter int STAGES = 3,       // log2(SIZE) / 2, rounded up: all of radix 4, but for a last one of radix 2
    parameter int IN_W = 16,        // bits of I, and of Q, at the input
    parameter int FFT_W = 23,       // bits of I, and of Q, at the output: the last of WIDTHS
    parameter int TWIDDLE_W = 18,   // bits of each part of a twiddle
    parameter int DSP_W = 18,       // bits of a multiplier's wider input
    parameter int SATURATES = 1,    // 0: no input can overflow a stage, so none checks its result
    // For each stage, the first lowest: the bits of I, and of Q, after it
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] WIDTHS = {32'd23, 32'd21, 32'd19},
    // For each stage: the bits that it drops
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] SHIFTS = '0,
    parameter ROM = "rom/",         // what stands ahead of fft_quarter_wave<stage>.mem in the paths of its ROMs
    parameter int INVERSE = 0,      // 1: the inverse FFT
    parameter int IN_RECOVERS = 0,  // 1: drop a frame to catch up with a source that cannot pause; see isac_framer
    parameter int IN_LEAD = 0,      // zeros put ahead of the input
    parameter int IN_COUNT = SIZE,  // beats of a frame that are used; zeros fill the rest of SIZE
    parameter int OUT_FIRST = 0,    // the output runs cyclically from this bin, modulo SIZE
    parameter int OUT_COUNT = SIZE, // beats in an output frame, 2 to 2 SIZE
    parameter int OUT_EXTRA = 0,    // one frame in OUT_PERIOD starts so many bins sooner; 0 for none
    parameter int OUT_PERIOD = 2    // the first frame after a reset is such a one
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is {Q, I}. tuser is the frame's flags; those that come in are passed on, and all leave with tlast.
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*FFT_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int INDEX_W = $clog2(SIZE);
    localparam int MAX_W = 28;        // the most bits of I, and of Q, between two stages
    localparam int READ_LATENCY = 2;  // of the section that reads the memory

    // The bits of I, and of Q, on each link. Link s leads into stage s, and the last one into the memory.
    localparam logic [ENTRY_W*(STAGES+1)-1:0] LINK_WIDTHS = {WIDTHS, ENTRY_W'(IN_W)};
    localparam int LAST_LINK_W = LINK_WIDTHS[ENTRY_W*STAGES+:ENTRY_W];

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (SIZE < 4 || SIZE > 16384 || SIZE != 1 << INDEX_W) begin : check_size
            ERROR_SIZE_must_be_a_power_of_two_from_4_to_16384 stop ();
        end
        if (STAGES != (INDEX_W + 1) / 2) begin : check_stages
            ERROR_STAGES_must_be_half_of_log2_SIZE_rounded_up stop ();
        end
        if (FFT_W != LAST_LINK_W) begin : check_fft_w
            ERROR_FFT_W_must_be_the_last_of_WIDTHS stop ();
        end
        if (INVERSE != 0 && INVERSE != 1) begin : check_inverse
            ERROR_INVERSE_must_be_0_or_1 stop ();
        end
        if (IN_RECOVERS != 0 && IN_RECOVERS != 1) begin : check_in_recovers
            ERROR_IN_RECOVERS_must_be_0_or_1 stop ();
        end
    endgenerate

    logic out_ce;  // the pipe stalls the whole core
    logic ce;      // and the memory may stall all that lies before it

    // ---- The input, stage 0: frames of exactly SIZE beats
    // An output frame that is longer than SIZE needs time to leave, so the input pauses for as long.
    localparam int GAP = OUT_COUNT > SIZE ? OUT_COUNT - SIZE : 0;

    logic in_valid_s0;
    logic [FLAG_W-1:0] in_flags_s0;
    logic [2*IN_W-1:0] framed_s0;
    logic unused_last;
    isac_framer #(
        .WIDTH(2 * IN_W), .SIZE(SIZE), .COUNT(IN_COUNT), .LEAD(IN_LEAD), .GAP(GAP), .RECOVERS(IN_RECOVERS)
    ) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(framed_s0), .flags(in_flags_s0), .last(unused_last), .valid(in_valid_s0), .ready(ce)
    );

    // ---- The input, stage 1: the inverse exchanges I and Q
    wire [IN_W-1:0] framed_i_s0 = framed_s0[0+:IN_W];
    wire [IN_W-1:0] framed_q_s0 = framed_s0[IN_W+:IN_W];
    logic in_valid_s1;
    logic [FLAG_W-1:0] in_flags_s1;
    logic [2*IN_W-1:0] sample_s1;
    isac_valid #(.DEPTH(1)) valid_line (.clk, .rst, .ce, .d(in_valid_s0), .q(in_valid_s1));

    always_ff @(posedge clk) begin
        if (ce) begin
            in_flags_s1 <= in_flags_s0;
            sample_s1 <= INVERSE != 0 ? {framed_i_s0, framed_q_s0} : framed_s0;
        end
    end

    // ---- The stages of the transform. Each link holds {Q, I} in its low bits.
    wire link_valid[0:STAGES];
    wire [FLAG_W-1:0] link_flags[0:STAGES];
    wire [2*MAX_W-1:0] link_data[0:STAGES];
    assign link_valid[0] = in_valid_s1;
    assign link_flags[0] = in_flags_s1;
    assign link_data[0] = (2 * MAX_W)'(sample_s1);

    genvar s;
    generate
        for (s = 0; s < STAGES; s = s + 1) begin : stages
            localparam int LENGTH = SIZE / 4 ** s;
            localparam int FROM_W = LINK_WIDTHS[ENTRY_W*s+:ENTRY_W];
            localparam int TO_W = LINK_WIDTHS[ENTRY_W*(s+1)+:ENTRY_W];
            localparam int SHIFT = SHIFTS[ENTRY_W*s+:ENTRY_W];
            localparam logic [7:0] DIGIT = isac_pkg::DIGITS[8*s+:8];

            if (FROM_W < 2 || FROM_W > MAX_W || TO_W < 2 || TO_W > MAX_W) begin : check_widths
                ERROR_IN_W_and_WIDTHS_must_be_2_to_28 stop ();
            end

            logic [2*TO_W-1:0] result;
            isac_fft_stage #(
                .LENGTH(LENGTH), .IN_W(FROM_W), .SHIFT(SHIFT), .OUT_W(TO_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
                .SATURATES(SATURATES), .FILE({ROM, "fft_quarter_wave", DIGIT, ".mem"})
            ) stage (
                .clk, .rst, .ce,
                .in_valid(link_valid[s]), .in_flags(link_flags[s]), .in_data((2 * FROM_W)'(link_data[s])),
                .out_valid(link_valid[s+1]), .out_flags(link_flags[s+1]), .out_data(result)
            );
            assign link_data[s+1] = (2 * MAX_W)'(result);
        end
    endgenerate

    // ---- The memory, and the output's stage 1: the bins in natural order
    logic reading_s0;
    logic read_last_s0;
    logic [FLAG_W-1:0] read_flags_s0;
    logic [2*FFT_W-1:0] ordered_s1;
    isac_fft_order #(
        .SIZE(SIZE), .WIDTH(2 * FFT_W), .FIRST(OUT_FIRST), .COUNT(OUT_COUNT), .EXTRA(OUT_EXTRA), .PERIOD(OUT_PERIOD)
    ) order (
        .clk, .rst, .out_ce, .ce,
        .writing(link_valid[STAGES]), .write_flags(link_flags[STAGES]), .write_bin((2 * FFT_W)'(link_data[STAGES])),
        .reading_s0, .read_last_s0, .flags_s0(read_flags_s0), .ordered_s1
    );

    // ---- The output, stage 2: the inverse exchanges I and Q back
    wire [FFT_W-1:0] ordered_i_s1 = ordered_s1[0+:FFT_W];
    wire [FFT_W-1:0] ordered_q_s1 = ordered_s1[FFT_W+:FFT_W];
    logic [2*FFT_W-1:0] bin_s2;
    always_ff @(posedge clk) begin
        if (out_ce) bin_s2 <= INVERSE != 0 ? {ordered_i_s1, ordered_q_s1} : ordered_s1;
    end

    isac_pipe #(.LATENCY(READ_LATENCY), .WIDTH(2 * FFT_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce(out_ce),
        .valid(reading_s0), .last(read_last_s0), .user(read_flags_s0),
        .result(bin_s2), .raised(FLAG_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
