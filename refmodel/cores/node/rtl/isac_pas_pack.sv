// Packs some items of each symbol of a code word into words, and queues those. It has room for a whole code word.
`default_nettype none
module isac_pas_pack #(
    parameter int ITEM_W = 1,     // bits of an item: 1 for a bit, and more for an LLR
    parameter int GROUP = 2,      // items of each symbol, the first lowest
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TAG_W = 1       // bits of its tag
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [TAG_W-1:0] tag,  // of the next code word, which starts only once it has one
    input  wire  tag_valid,
    input  wire  [GROUP*ITEM_W-1:0] in_data,
    input  wire  in_last,
    input  wire  in_valid,
    output logic in_ready,
    output logic [isac_pkg::WORD_W*ITEM_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int DATA_W = isac_pkg::WORD_W * ITEM_W;
    localparam int DEPTH = isac_pkg::depth_for(GROUP * SYMBOLS);

    logic [DATA_W-1:0] word_data;
    logic [TAG_W-1:0] word_tag;
    logic word_last;
    logic word_valid;
    logic word_ready;
    logic unused_flag;

    isac_concat #(
        .ITEM_W(ITEM_W), .IN_ITEMS(GROUP), .PARTS(1), .TAG_W(TAG_W), .LENGTHS(isac_pkg::ENTRY_W'(GROUP * SYMBOLS))
    ) concat (
        .clk, .rst, .tag, .tag_valid,
        .in_data, .in_flag(1'b0), .in_last, .in_valid, .in_ready,
        .out_data(word_data), .out_tag(word_tag), .out_flag(unused_flag), .out_last(word_last),
        .out_valid(word_valid), .out_ready(word_ready)
    );

    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(TAG_W + 1 + DATA_W), .DEPTH(DEPTH)) fifo (
        .clk, .rst, .in_data({word_tag, word_last, word_data}), .in_valid(word_valid), .in_ready(word_ready),
        .out_data({out_tag, out_last, out_data}), .out_valid, .out_ready, .level(unused_level)
    );
endmodule
`default_nettype wire
