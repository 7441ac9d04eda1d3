// Queues the radar's lists of targets. The radar never waits: a list for which there is no room is dropped whole.
`default_nettype none
module isac_node_lists #(
    parameter int WIDTH = 129,  // bits of a record
    parameter int USER_W = 4,   // bits of its tuser
    parameter int FRAME = 33,   // the most beats in a list
    parameter int DEPTH = 128   // beats in the queue; a power of two, and at least FRAME + 2
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [USER_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic [USER_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready,
    output logic gave_list,  // high for one clock after each
    output logic dropped     // likewise for each that was dropped
);
    logic [USER_W+WIDTH-1:0] record;
    logic last;
    logic valid;
    logic ready;
    isac_frame_fifo #(.WIDTH(USER_W + WIDTH), .FRAME(FRAME), .DEPTH(DEPTH)) records (
        .clk, .rst, .in_data({s_axis_tuser, s_axis_tdata}), .in_last(s_axis_tlast), .in_valid(s_axis_tvalid),
        .out_data(record), .out_last(last), .out_valid(valid), .out_ready(ready), .dropped
    );

    isac_skid #(.WIDTH(1 + USER_W + WIDTH)) skid (
        .clk, .rst, .in_data({last, record}), .in_valid(valid), .in_ready(ready),
        .out_data({m_axis_tlast, m_axis_tuser, m_axis_tdata}), .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
    );

    always_ff @(posedge clk) gave_list <= m_axis_tvalid && m_axis_tready && m_axis_tlast && !rst;
endmodule
`default_nettype wire
