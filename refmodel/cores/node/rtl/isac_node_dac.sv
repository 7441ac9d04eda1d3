// The port to a DAC that takes a sample whenever it likes. It gives zeros until the first OFDM symbol is there.
`default_nettype none
module isac_node_dac #(
    parameter int WIDTH = 32  // bits of a sample
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  mute,  // give zeros, and go on counting
    // OFDM symbols. With tlast, tuser is {saturated, is idle}
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    input  wire  dac_strobe,            // the DAC takes the sample in this clock
    output logic [WIDTH-1:0] dac_data,
    output logic dac_first,             // the sample is the first of an OFDM symbol
    // Each of these is high for one clock, the one after its cause.
    output logic began,      // the DAC took a symbol's first sample
    output logic sent,       // it took a symbol's last
    output logic sent_idle,  // and that symbol was idle
    output logic ran_out,    // and the one before it was not
    output logic clipped,    // a word of that symbol saturated
    output logic had_gap     // a sample was missing. The modulator never lets that happen
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam logic [FLAG_W-1:0] IDLE = isac_pkg::WRONG_TLAST;  // the modulator passes it on, and never raises it here

    // ---- Stage 0: the next sample, from a register. The modulator is stalled only by a full one.
    logic ce;
    logic [WIDTH-1:0] sample_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic last_s0;
    logic valid_s0;
    isac_skid #(.WIDTH(FLAG_W + 1 + WIDTH)) skid (
        .clk, .rst,
        .in_data({s_axis_tuser, s_axis_tlast, s_axis_tdata}), .in_valid(s_axis_tvalid), .in_ready(s_axis_tready),
        .out_data({flags_s0, last_s0, sample_s0}), .out_valid(valid_s0), .out_ready(ce)
    );

    logic has_started;
    logic is_first_s0;
    always_ff @(posedge clk) begin
        if (rst) {has_started, is_first_s0} <= 2'b01;
        else if (ce && valid_s0) {has_started, is_first_s0} <= {1'b1, last_s0};
        had_gap <= has_started && ce && !valid_s0 && !rst;
    end

    // ---- The output, which always has a sample
    wire is_heard_s0 = valid_s0 && !mute;
    logic [FLAG_W-1:0] flags;
    logic last;
    logic unused_valid;
    isac_pipe #(.WIDTH(WIDTH), .USER_W(FLAG_W + 1)) pipe (
        .clk, .rst, .ce, .valid(1'b1), .last(valid_s0 && last_s0), .user({valid_s0 && is_first_s0, flags_s0}),
        .result(is_heard_s0 ? sample_s0 : '0), .raised((FLAG_W + 1)'(0)),
        .m_axis_tdata(dac_data), .m_axis_tuser({dac_first, flags}), .m_axis_tlast(last),
        .m_axis_tvalid(unused_valid), .m_axis_tready(dac_strobe)
    );

    // ---- What the DAC took
    logic was_data;  // the last symbol
    wire ends = dac_strobe && last && !rst;
    wire is_idle = |(flags & IDLE);
    always_ff @(posedge clk) begin
        began <= dac_strobe && dac_first && !rst;
        sent <= ends;
        sent_idle <= ends && is_idle;
        ran_out <= ends && is_idle && was_data;
        clipped <= ends && |(flags & isac_pkg::SATURATED);
        if (rst) was_data <= 1'b0;
        else if (ends) was_data <= !is_idle;
    end
endmodule
`default_nettype wire
