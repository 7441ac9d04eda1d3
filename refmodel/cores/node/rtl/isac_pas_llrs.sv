// PAS framing ahead of the decoder: the LLRs of each symbol, one a clock -> those of a code word, 16 in a beat.
//
//     symbols      shaped bits    | uniform bits
//     code word    amplitude bits | other plain data | parity
`default_nettype none
module isac_pas_llrs #(
    parameter int BITS = 6,       // of a label
    parameter int SHAPED_W = 2,   // those that the matchers choose; 0 for none
    parameter int LLR_W = 8,      // bits of an LLR, which is never the most negative code
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TAG_W = 1,      // bits of its tag
    // A list: for each bit of the real label, from the highest, which bit of the standard label it is
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] ORDER = {32'd5, 32'd4, 32'd3, 32'd2, 32'd1, 32'd0},
    // Likewise, 1 where it is inverted
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] INVERT = '0
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [BITS*LLR_W-1:0] in_data,  // that of the real label's highest bit is lowest
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_last,
    input  wire  in_valid,
    output logic in_ready,
    output logic [isac_pkg::WORD_W*LLR_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int DATA_W = isac_pkg::WORD_W * LLR_W;
    localparam int UNIFORM_W = BITS - SHAPED_W;

    // ---- The LLRs of the standard label
    logic [BITS*LLR_W-1:0] in_standard;
    genvar b;
    generate
        for (b = 0; b < BITS; b++) begin : label_bit
            localparam int PLACE = ORDER[ENTRY_W*b+:ENTRY_W];
            wire [LLR_W-1:0] llr = in_data[b*LLR_W+:LLR_W];
            assign in_standard[PLACE*LLR_W+:LLR_W] = INVERT[ENTRY_W*b] ? -llr : llr;
        end
    endgenerate

    logic [BITS*LLR_W-1:0] symbol_data;
    logic [TAG_W-1:0] symbol_tag;
    logic symbol_last;
    logic symbol_valid;
    logic [1:0] has_room;  // for its shaped bits, and for its uniform ones
    isac_skid #(.WIDTH(TAG_W + 1 + BITS * LLR_W)) skid (
        .clk, .rst, .in_data({in_tag, in_last, in_standard}), .in_valid, .in_ready,
        .out_data({symbol_tag, symbol_last, symbol_data}), .out_valid(symbol_valid), .out_ready(&has_room)
    );

    // ---- The two parts, in words.
    logic [2*DATA_W-1:0] part_data;
    logic [TAG_W-1:0] part_tag;
    logic [1:0] part_last;
    logic [1:0] part_valid;
    logic [1:0] part_ready;
    isac_pas_pack #(.ITEM_W(LLR_W), .GROUP(UNIFORM_W), .SYMBOLS(SYMBOLS), .TAG_W(TAG_W)) uniform_llrs (
        .clk, .rst, .tag(symbol_tag), .tag_valid(symbol_valid),
        .in_data(symbol_data[SHAPED_W*LLR_W+:UNIFORM_W*LLR_W]), .in_last(symbol_last),
        .in_valid(symbol_valid && has_room[0]), .in_ready(has_room[1]),
        .out_data(part_data[DATA_W+:DATA_W]), .out_tag(part_tag), .out_last(part_last[1]),
        .out_valid(part_valid[1]), .out_ready(part_ready[1])
    );

    generate
        if (SHAPED_W > 0) begin : shaped
            logic unused_tag;
            isac_pas_pack #(.ITEM_W(LLR_W), .GROUP(SHAPED_W), .SYMBOLS(SYMBOLS)) shaped_llrs (
                .clk, .rst, .tag(1'b0), .tag_valid(1'b1),
                .in_data(symbol_data[0+:SHAPED_W*LLR_W]), .in_last(symbol_last),
                .in_valid(symbol_valid && has_room[1]), .in_ready(has_room[0]),
                .out_data(part_data[0+:DATA_W]), .out_tag(unused_tag), .out_last(part_last[0]),
                .out_valid(part_valid[0]), .out_ready(part_ready[0])
            );
        end else begin : uniform
            wire unused = part_ready[0];
            assign has_room[0] = 1'b1;
            assign {part_data[0+:DATA_W], part_last[0], part_valid[0]} = {DATA_W'(0), 2'b11};
        end
    endgenerate

    // ---- The code word.
    logic unused_flag;
    isac_concat #(
        .ITEM_W(LLR_W), .PARTS(2), .TAG_W(TAG_W),
        .LENGTHS({ENTRY_W'(UNIFORM_W * SYMBOLS), ENTRY_W'(SHAPED_W * SYMBOLS)})
    ) concat (
        .clk, .rst, .tag(part_tag), .tag_valid(part_valid[1]),
        .in_data(part_data), .in_flag(2'b0), .in_last(part_last), .in_valid(part_valid), .in_ready(part_ready),
        .out_data, .out_tag, .out_flag(unused_flag), .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
