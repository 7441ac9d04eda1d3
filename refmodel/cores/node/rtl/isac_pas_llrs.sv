// PAS framing ahead of the decoder: the LLRs of each symbol, one a clock -> those of a code word, 16 in a beat.
`default_nettype none
module isac_pas_llrs #(
    parameter int LANES = 2,      // bits of the longest label
    parameter int LLR_W = 8,      // bits of an LLR, which is never the most negative code
    parameter int SYMBOLS = 792,  // in a code word
    parameter int PROFILES = 1,   // operating points
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int TAG_W = 1,      // bits of a tag: those lowest, and any others
    parameter int TILE = 16,      // as for isac_pas_to_code_word, and so are the rest
    parameter int PARTS = 2,      // of a symbol
    // A list: the lanes in each part, from lane 0 on
    parameter logic [isac_pkg::ENTRY_W*PARTS-1:0] WIDTHS = {32'd1, 32'd1},
    // A list: how many parts each profile has
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] COUNTS = 32'd2,
    // A list: which those are, in their order, with PARTS entries for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] ORDERS = {32'd0, 32'd1},
    // A list: for each bit of the real label, from the highest, which bit of the standard label it is
    parameter logic [isac_pkg::ENTRY_W*LANES-1:0] ORDER = {32'd1, 32'd0},
    // Likewise, 1 where it is inverted
    parameter logic [isac_pkg::ENTRY_W*LANES-1:0] INVERT = '0
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [LANES*LLR_W-1:0] in_data,  // that of the real label's highest bit is lowest
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_valid,
    output logic in_ready,
    output logic [isac_pkg::WORD_W*LLR_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;

    // ---- The LLRs of the standard label
    logic [LANES*LLR_W-1:0] in_standard;
    genvar b;
    generate
        for (b = 0; b < LANES; b++) begin : label_bit
            localparam int PLACE = ORDER[ENTRY_W*b+:ENTRY_W];
            wire [LLR_W-1:0] llr = in_data[b*LLR_W+:LLR_W];
            assign in_standard[PLACE*LLR_W+:LLR_W] = INVERT[ENTRY_W*b] ? -llr : llr;
        end
    endgenerate

    logic [LANES*LLR_W-1:0] symbol_data;
    logic [TAG_W-1:0] symbol_tag;
    logic symbol_valid;
    logic symbol_ready;
    isac_skid #(.WIDTH(TAG_W + LANES * LLR_W)) skid (
        .clk, .rst, .in_data({in_tag, in_standard}), .in_valid, .in_ready,
        .out_data({symbol_tag, symbol_data}), .out_valid(symbol_valid), .out_ready(symbol_ready)
    );

    // ---- In the order of the code word
    isac_pas_to_code_word #(
        .ITEM_W(LLR_W), .LANES(LANES), .SYMBOLS(SYMBOLS), .TILE(TILE), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .TAG_W(TAG_W), .PARTS(PARTS), .WIDTHS(WIDTHS), .COUNTS(COUNTS), .ORDERS(ORDERS)
    ) placement (
        .clk, .rst, .in_data(symbol_data), .in_tag(symbol_tag), .in_valid(symbol_valid), .in_ready(symbol_ready),
        .out_data, .out_tag, .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
