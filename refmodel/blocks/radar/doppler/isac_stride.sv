// Passes the first frame after a reset and every STRIDEth from there, and joins SYMBOLS of those into one frame.
// The other frames are dropped with their flags. Latency 0. See docs/blocks/radar.md.
`default_nettype none
module isac_stride #(
    parameter int WIDTH = 48,   // bits of a beat
    parameter int STRIDE = 7,   // one frame in so many passes
    parameter int SYMBOLS = 64  // so many of those make a map
) (
    input  wire  clk,
    input  wire  rst,
    // tuser is flags, which are passed on.
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int SYMBOL_W = $clog2(SYMBOLS + 1);

    // Each frame is a cell, and each symbol of the map a column of STRIDE cells.
    logic [SYMBOL_W-1:0] symbol;
    logic [$clog2(STRIDE+1)-1:0] frames_since_used;
    logic [1:0] unused_ends;
    isac_position #(.COLUMNS(SYMBOLS), .ROWS(STRIDE)) position (
        .clk, .rst, .ce(s_axis_tvalid && s_axis_tready && s_axis_tlast),
        .column(symbol), .row(frames_since_used), .ends_column(unused_ends[0]), .ends_map(unused_ends[1])
    );

    wire is_used = frames_since_used == 0;
    assign s_axis_tready = m_axis_tready || !is_used;
    assign m_axis_tvalid = s_axis_tvalid && is_used;
    assign m_axis_tlast = s_axis_tlast && symbol == SYMBOL_W'(SYMBOLS - 1);
    assign m_axis_tdata = s_axis_tdata;
    assign m_axis_tuser = s_axis_tuser;
endmodule
`default_nettype wire
