// Leads the subcarriers that carry data through the channel inverter, the equalizer and the demapper, a code word a
// frame, and queues their LLRs. It cannot wait, so a code word for which the queue has no room is dropped whole.
//
// The waveform does not say which symbols are idle, nor their profile. So that is taken from what the node itself sent.
// With `far_end`, every symbol is data, of `far_profile`.
`default_nettype none
module isac_node_listen #(
    parameter int SUBCARRIER_W = 36,  // bits of a subcarrier, and of an estimate
    parameter int LLRS_W = 48,        // bits of a symbol's LLRs
    parameter int SYMBOLS = 792,      // in a code word
    parameter int DEPTH = 2048,       // symbols in the queue; a power of two, and at least SYMBOLS + 2
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter int SEQUENCES = 1,      // of the scrambler
    parameter int NUMBER_W = 1        // bits of a sequence's number
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  far_end,                      // it is read during a reset
    input  wire  [PROFILE_W-1:0] far_profile,  // it is read once for each code word
    // Every subcarrier, with what was sent on it. Its estimate comes two clocks later
    input  wire  [SUBCARRIER_W-1:0] subcarrier_s0,
    input  wire  was_idle_s0,
    input  wire  [PROFILE_W-1:0] sent_profile_s0,
    input  wire  valid_s0,
    input  wire  [SUBCARRIER_W-1:0] estimate_s2,
    // To the channel inverter, which never has to wait. tuser is the profile
    output logic [SUBCARRIER_W-1:0] m_axis_estimates_tdata,
    output logic [PROFILE_W-1:0] m_axis_estimates_tuser,
    output logic m_axis_estimates_tlast,
    output logic m_axis_estimates_tvalid,
    // To the equalizer, which waits for the inverter
    output logic [SUBCARRIER_W-1:0] m_axis_tdata,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready,
    // From the demapper
    input  wire  [LLRS_W-1:0] s_axis_tdata,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic [LLRS_W-1:0] out_data,
    output logic [NUMBER_W+PROFILE_W-1:0] out_tag,  // {the scrambler's sequence, the profile}
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready,
    output logic dropped  // high for one clock for each code word
);
    localparam int TAG_W = NUMBER_W + PROFILE_W;
    localparam int MOST_IN_THE_INVERTER = 32;
    localparam int MOST_UNDER_WAY = 128;  // from here to the demapper's output

    // ---- Stage 1: the subcarriers that carry data
    logic hears_far_end;
    logic valid_s1;
    logic [SUBCARRIER_W-1:0] subcarrier_s1;
    logic [PROFILE_W-1:0] sent_profile_s1;
    always_ff @(posedge clk) begin
        if (rst) hears_far_end <= far_end;
        valid_s1 <= valid_s0 && (hears_far_end || !was_idle_s0) && !rst;
        subcarrier_s1 <= subcarrier_s0;
        sent_profile_s1 <= sent_profile_s0;
    end

    // ---- Stage 2: each with its code word's marks
    logic last_s1;
    logic is_first_s1;
    logic [NUMBER_W-1:0] number_s1;
    isac_count #(.COUNT(SYMBOLS)) in_word (.clk, .rst, .ce(valid_s1), .is_last(last_s1));
    always_ff @(posedge clk) begin
        if (rst) is_first_s1 <= 1'b1;
        else if (valid_s1) is_first_s1 <= last_s1;
        if (rst) number_s1 <= '0;
        else if (valid_s1 && last_s1) number_s1 <= number_s1 == NUMBER_W'(SEQUENCES - 1) ? '0 : number_s1 + 1'b1;
    end

    logic [NUMBER_W-1:0] number_s2;
    always_ff @(posedge clk) begin
        if (is_first_s1) m_axis_estimates_tuser <= hears_far_end ? far_profile : sent_profile_s1;
        number_s2 <= number_s1;
        m_axis_estimates_tlast <= last_s1;
        m_axis_estimates_tvalid <= valid_s1 && !rst;
    end
    assign m_axis_estimates_tdata = estimate_s2;

    // ---- The subcarriers wait for their taps, and the tags for their LLRs
    logic [1:0] unused_ready;
    logic [$clog2(MOST_IN_THE_INVERTER):0] unused_subcarriers;
    isac_fifo #(.WIDTH(1 + SUBCARRIER_W), .DEPTH(MOST_IN_THE_INVERTER)) subcarriers (
        .clk, .rst, .in_data({last_s1, subcarrier_s1}), .in_valid(valid_s1), .in_ready(unused_ready[0]),
        .out_data({m_axis_tlast, m_axis_tdata}), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready),
        .level(unused_subcarriers)
    );

    logic [TAG_W-1:0] tag;
    logic unused_tag_valid;
    logic [$clog2(MOST_UNDER_WAY):0] unused_tags;
    isac_fifo #(.WIDTH(TAG_W), .DEPTH(MOST_UNDER_WAY)) tags (
        .clk, .rst,
        .in_data({number_s2, m_axis_estimates_tuser}), .in_valid(m_axis_estimates_tvalid), .in_ready(unused_ready[1]),
        .out_data(tag), .out_valid(unused_tag_valid), .out_ready(s_axis_tvalid), .level(unused_tags)
    );

    isac_frame_fifo #(.WIDTH(TAG_W + LLRS_W), .FRAME(SYMBOLS), .DEPTH(DEPTH)) llrs (
        .clk, .rst, .in_data({tag, s_axis_tdata}), .in_last(s_axis_tlast), .in_valid(s_axis_tvalid),
        .out_data({out_tag, out_data}), .out_last, .out_valid, .out_ready, .dropped
    );
endmodule
`default_nettype wire
