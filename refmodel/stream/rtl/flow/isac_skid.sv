// Cuts a stream with registers, in both directions. Latency 1.
`default_nettype none
module isac_skid #(
    parameter int WIDTH = 8  // bits of a word
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] in_data,
    input  wire  in_valid,
    output logic in_ready,
    output logic [WIDTH-1:0] out_data,
    output logic out_valid,
    input  wire  out_ready
);
    logic unused_user;
    logic unused_last;
    isac_pipe #(.WIDTH(WIDTH)) pipe (
        .clk, .rst, .ce(in_ready), .valid(in_valid), .last(1'b0), .user(1'b0), .result(in_data), .raised(1'b0),
        .m_axis_tdata(out_data), .m_axis_tuser(unused_user), .m_axis_tlast(unused_last),
        .m_axis_tvalid(out_valid), .m_axis_tready(out_ready)
    );
endmodule
`default_nettype wire
