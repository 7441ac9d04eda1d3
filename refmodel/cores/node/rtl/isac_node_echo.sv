// Pairs each subcarrier with the weight of its label, and queues them for the radar's filter.
// It cannot wait, so an OFDM symbol for which a slow radar has left no room is dropped whole.
`default_nettype none
module isac_node_echo #(
    parameter int SUBCARRIER_W = 36,  // bits of a subcarrier
    parameter int WEIGHT_W = 32,      // bits of a weight, with any profile above it
    parameter int SUBCARRIERS = 792,  // in an OFDM symbol
    parameter int DEPTH = 1024        // pairs in the queue; a power of two, and at least SUBCARRIERS + 2
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [SUBCARRIER_W-1:0] in_data,
    input  wire  [isac_pkg::FLAG_W-1:0] in_flags,
    input  wire  in_last,
    // The weight comes from the reference, which got the label with the subcarrier.
    input  wire  [WEIGHT_W-1:0] weight_data,
    input  wire  weight_valid,
    // The filter takes a subcarrier and its weight together.
    output logic [SUBCARRIER_W-1:0] out_data,
    output logic [WEIGHT_W-1:0] out_weight,
    output logic [isac_pkg::FLAG_W-1:0] out_flags,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready,
    output logic dropped  // high for one clock for each symbol
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int REFERENCE_LATENCY = 3;  // of isac_reference, which never stalls here
    localparam int PAIR_W = FLAG_W + SUBCARRIER_W + WEIGHT_W;

    // The subcarrier waits for its weight.
    logic [SUBCARRIER_W-1:0] subcarrier;
    logic [FLAG_W-1:0] flags;
    logic last;
    isac_delay #(.WIDTH(FLAG_W + 1 + SUBCARRIER_W), .DEPTH(REFERENCE_LATENCY)) echo_line (
        .clk, .ce(1'b1), .d({in_flags, in_last, in_data}), .q({flags, last, subcarrier})
    );

    logic [PAIR_W:0] pair;
    logic pair_valid;
    logic pair_ready;
    isac_frame_fifo #(.WIDTH(PAIR_W), .FRAME(SUBCARRIERS), .DEPTH(DEPTH)) pairs (
        .clk, .rst, .in_data({flags, subcarrier, weight_data}), .in_last(last), .in_valid(weight_valid),
        .out_data(pair[0+:PAIR_W]), .out_last(pair[PAIR_W]), .out_valid(pair_valid), .out_ready(pair_ready), .dropped
    );

    // The filter's tready is not a register, and would be late at the memory.
    isac_skid #(.WIDTH(PAIR_W + 1)) skid (
        .clk, .rst, .in_data(pair), .in_valid(pair_valid), .in_ready(pair_ready),
        .out_data({out_last, out_flags, out_data, out_weight}), .out_valid, .out_ready
    );
endmodule
`default_nettype wire
