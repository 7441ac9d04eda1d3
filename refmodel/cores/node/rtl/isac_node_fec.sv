// The two streams to and from an encoder or a decoder, with registers on each. It keeps the tag of every word that is
// within that core, which so need pass nothing on. The words that come back are counted, and their tlast only checked.
`default_nettype none
module isac_node_fec #(
    parameter int OUT_W = 16,     // bits in a beat to the core
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int TAG_W = 1       // bits of a tag: those lowest, and any others
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [OUT_W-1:0] in_data,
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_last,
    input  wire  in_valid,
    output logic in_ready,
    // To the core. tuser is the profile
    output logic [OUT_W-1:0] m_axis_tdata,
    output logic [PROFILE_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready,
    // From it
    input  wire  [isac_pkg::WORD_W-1:0] s_axis_tdata,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // To an isac_split
    output logic [TAG_W-1:0] tag,
    output logic tag_valid,
    input  wire  done,
    output logic [isac_pkg::WORD_W-1:0] out_data,
    output logic out_valid,
    input  wire  out_ready,
    output logic wrong_tlast  // high for one clock
);
    localparam int MOST_WITHIN = 32;

    generate
        if (TAG_W < PROFILE_W) begin : check_tag_w
            ERROR_TAG_W_must_hold_a_profile stop ();
        end
    endgenerate

    // ---- To the core. A word's first beat waits until its tag has a place.
    logic is_first;
    logic has_place;
    logic can_send;
    wire may_pass = has_place || !is_first;
    assign in_ready = can_send && may_pass;
    always_ff @(posedge clk) begin
        if (rst) is_first <= 1'b1;
        else if (in_valid && in_ready) is_first <= in_last;
    end

    isac_skid #(.WIDTH(PROFILE_W + 1 + OUT_W)) to_core (
        .clk, .rst,
        .in_data({in_tag[0+:PROFILE_W], in_last, in_data}), .in_valid(in_valid && may_pass), .in_ready(can_send),
        .out_data({m_axis_tuser, m_axis_tlast, m_axis_tdata}), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
    );

    logic [$clog2(MOST_WITHIN):0] unused_level;
    isac_fifo #(.WIDTH(TAG_W), .DEPTH(MOST_WITHIN)) tags (
        .clk, .rst, .in_data(in_tag), .in_valid(in_valid && is_first && can_send), .in_ready(has_place),
        .out_data(tag), .out_valid(tag_valid), .out_ready(done), .level(unused_level)
    );

    // ---- From the core
    logic out_last;
    isac_skid #(.WIDTH(1 + isac_pkg::WORD_W)) from_core (
        .clk, .rst, .in_data({s_axis_tlast, s_axis_tdata}), .in_valid(s_axis_tvalid), .in_ready(s_axis_tready),
        .out_data({out_last, out_data}), .out_valid, .out_ready
    );

    logic had_tlast;  // the last beat of this word so far
    wire passes = out_valid && out_ready;
    always_ff @(posedge clk) begin
        if (rst || done) had_tlast <= 1'b0;
        else if (passes) had_tlast <= out_last;
        wrong_tlast <= (done ? !had_tlast : passes && had_tlast) && !rst;
    end
endmodule
`default_nettype wire
