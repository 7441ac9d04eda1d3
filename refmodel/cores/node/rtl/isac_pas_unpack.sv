// Queues words of bits, and gives those of one symbol after another. It has room for a whole code word.
`default_nettype none
module isac_pas_unpack #(
    parameter int GROUP = 2,      // bits of each symbol
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TAG_W = 1       // bits of its tag
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [isac_pkg::WORD_W-1:0] in_data,  // the first bit is lowest
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_valid,
    output logic in_ready,
    output logic [GROUP-1:0] out_data,  // the first bit is highest, as in a label
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int DEPTH = isac_pkg::depth_for(GROUP * SYMBOLS);

    logic [WORD_W-1:0] word_data;
    logic [TAG_W-1:0] word_tag;
    logic word_valid;
    logic word_ready;
    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(TAG_W + WORD_W), .DEPTH(DEPTH)) fifo (
        .clk, .rst, .in_data({in_tag, in_data}), .in_valid, .in_ready,
        .out_data({word_tag, word_data}), .out_valid(word_valid), .out_ready(word_ready), .level(unused_level)
    );

    logic [GROUP-1:0] first_lowest;
    logic unused_done;
    isac_split #(.OUT_W(GROUP), .PARTS(1), .TAG_W(TAG_W), .LENGTHS(isac_pkg::ENTRY_W'(GROUP * SYMBOLS))) split (
        .clk, .rst, .tag(word_tag), .tag_valid(word_valid), .done(unused_done),
        .in_data(word_data), .in_valid(word_valid), .in_ready(word_ready),
        .out_data(first_lowest), .out_tag, .out_last, .out_valid, .out_ready
    );
    always_comb for (int b = 0; b < GROUP; b++) out_data[b] = first_lowest[GROUP-1-b];
endmodule
`default_nettype wire
