// Keeps each label that was sent until its subcarrier comes back from the front end, and gives the two together.
// Latency 1, from the subcarrier. Nothing here can wait, so the queue is deep enough for the latest timing.
`default_nettype none
module isac_node_sent #(
    parameter int SENT_W = 8,         // bits of a label and its marks
    parameter int SUBCARRIER_W = 39,  // bits of a subcarrier and its marks
    parameter int DEPTH = 8192        // labels on their way; a power of two
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [SENT_W-1:0] sent_data,
    input  wire  sent_valid,
    input  wire  [SUBCARRIER_W-1:0] in_data,
    input  wire  in_valid,
    output logic [SENT_W-1:0] out_sent,
    output logic [SUBCARRIER_W-1:0] out_data,
    output logic out_valid
);
    logic [SENT_W-1:0] new_data;
    logic new_valid;
    always_ff @(posedge clk) new_data <= sent_data;
    isac_valid #(.DEPTH(1)) new_line (.clk, .rst, .ce(1'b1), .d(sent_valid), .q(new_valid));

    logic unused_ready;
    logic [SENT_W-1:0] oldest_data;
    logic oldest_valid;
    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(SENT_W), .DEPTH(DEPTH)) fifo (
        .clk, .rst, .in_data(new_data), .in_valid(new_valid), .in_ready(unused_ready),
        .out_data(oldest_data), .out_valid(oldest_valid), .out_ready(in_valid), .level(unused_level)
    );

    always_ff @(posedge clk) begin
        out_sent <= oldest_valid ? oldest_data : '0;
        out_data <= in_data;
        out_valid <= in_valid && !rst;
    end
endmodule
`default_nettype wire
