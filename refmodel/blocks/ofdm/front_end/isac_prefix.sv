// Drops the first PREFIX beats of each frame, and passes their flags on with the rest. Latency 0.
//
// It takes those beats whether or not m_axis is ready. So the zeros that fill a short frame further on cost no time
// as long as they fit in the next frame's prefix, and a source that cannot pause loses nothing.
//
// A frame that ends within its prefix leaves as one beat of zero, after as many clocks as the prefix would have taken.
`default_nettype none
module isac_prefix #(
    parameter int WIDTH = 8,  // bits in a beat
    parameter int PREFIX = 4  // beats that are dropped; with 0 the stream passes as it is
) (
    input  wire  clk,
    input  wire  rst,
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
    localparam int COUNT_W = PREFIX > 1 ? $clog2(PREFIX) : 1;

    generate
        if (PREFIX < 0) begin : check_prefix
            ERROR_PREFIX_must_not_be_negative stop ();
        end
    endgenerate

    logic skipping;                         // the prefix is not over
    logic [COUNT_W-1:0] skipped;            // how much of it is
    logic ended;                            // tlast came within it
    logic [isac_pkg::FLAG_W-1:0] gathered;  // the flags of its beats

    wire offered = ended || s_axis_tvalid;
    wire frame_left = m_axis_tvalid && m_axis_tready && m_axis_tlast;

    assign s_axis_tready = !ended && (skipping || m_axis_tready);
    assign m_axis_tdata = ended ? '0 : s_axis_tdata;
    assign m_axis_tuser = ended ? gathered : gathered | s_axis_tuser;
    assign m_axis_tlast = ended || s_axis_tlast;
    assign m_axis_tvalid = offered && !skipping;

    always_ff @(posedge clk) begin
        if (rst || frame_left) begin
            skipping <= PREFIX > 0;
            skipped <= '0;
            ended <= 1'b0;
            gathered <= '0;
        end else if (skipping && offered) begin
            skipping <= skipped != COUNT_W'(PREFIX - 1);
            skipped <= skipped + 1'b1;
            ended <= m_axis_tlast;
            gathered <= m_axis_tuser;
        end
    end
endmodule
`default_nettype wire
