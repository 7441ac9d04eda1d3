// PAS framing behind the decoder: an information word -> the dematchers, and their words -> a block of data.
// It is the inverse of isac_pas_information.
`default_nettype none
module isac_pas_data #(
    parameter int MATCHERS = 1,       // dematchers: 0, 1 or 2
    parameter int BLOCKS = 1,         // that each takes for a code word
    parameter int LANES = 2,          // the bits of their letters together
    parameter int SYMBOLS = 792,      // in a code word
    parameter int PROFILES = 1,       // operating points
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter int TAG_W = 2,          // bits of a word's tag: those lowest, and others
    parameter int PLAIN_DEPTH = 1024, // words in the queue of plain data; a power of two
    parameter int TILE = 16,          // as for isac_pas_to_code_word, for the shaped bits, and so are the last three
    parameter int PARTS = 2,          // of a symbol
    // A list: the bits that are kept of each part of the data, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*(MATCHERS*BLOCKS+2)*PROFILES-1:0] DATA_LENGTHS = {32'd487, 32'd576, 32'd1033},
    // A list: the bits in each part of the information, likewise
    parameter logic [isac_pkg::ENTRY_W*3*PROFILES-1:0] INFORMATION_LENGTHS = {32'd488, 32'd1584, 32'd576},
    // A list: the lanes in each part, from lane 0 on
    parameter logic [isac_pkg::ENTRY_W*PARTS-1:0] WIDTHS = {32'd1, 32'd1},
    // A list: how many parts each profile has
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] COUNTS = 32'd2,
    // A list: which those are, in their order, with PARTS entries for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] ORDERS = {32'd0, 32'd1}
) (
    input  wire  clk,
    input  wire  rst,
    // Whole frames
    input  wire  [isac_pkg::WORD_W-1:0] in_data,
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_valid,
    output logic in_ready,
    // To the dematchers: their letters, the first highest. Each has a bit of `valid` and `ready`; tie `ready` high for none
    output logic [(LANES > 0 ? LANES : 1)-1:0] letters_data,
    output logic [PROFILE_W-1:0] letters_profile,
    output logic letters_last,  // of a block
    output logic [1:0] letters_valid,
    input  wire  [1:0] letters_ready,
    // From each of them, the first lowest
    input  wire  [2*isac_pkg::WORD_W-1:0] matched_data,
    input  wire  [1:0] matched_is_bad,
    input  wire  [1:0] matched_last,
    input  wire  [1:0] matched_valid,
    output logic [1:0] matched_ready,
    output logic [isac_pkg::WORD_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_is_bad,  // with `out_last`: no matcher could have sent these letters
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int MATCHED_PARTS = MATCHERS * BLOCKS;
    localparam int DATA_PARTS = MATCHED_PARTS + 2;

    // ---- The parts of the information
    logic [WORD_W-1:0] part_data;
    logic [TAG_W-1:0] part_tag;
    logic part_last;
    logic [2:0] part_valid;
    logic plain_has_room;
    logic amplitudes_have_room;
    logic unused_done;
    isac_split #(
        .PARTS(3), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(TAG_W), .LENGTHS(INFORMATION_LENGTHS)
    ) split (
        .clk, .rst, .tag(in_tag), .tag_valid(in_valid), .done(unused_done), .in_data, .in_valid, .in_ready,
        .out_data(part_data), .out_tag(part_tag), .out_last(part_last),
        .out_valid(part_valid), .out_ready({plain_has_room, amplitudes_have_room, plain_has_room})
    );

    logic [WORD_W-1:0] plain_data;
    logic [TAG_W-1:0] plain_tag;
    logic plain_last;
    logic plain_valid;
    logic [DATA_PARTS-1:0] takes;  // for each part of the data
    logic [$clog2(PLAIN_DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(TAG_W + 1 + WORD_W), .DEPTH(PLAIN_DEPTH)) plain (
        .clk, .rst,
        .in_data({part_tag, part_last, part_data}), .in_valid(part_valid[0] || part_valid[2]), .in_ready(plain_has_room),
        .out_data({plain_tag, plain_last, plain_data}), .out_valid(plain_valid), .out_ready(|takes[MATCHED_PARTS+:2]),
        .level(unused_level)
    );

    // ---- The letters. A dematcher that has taken one waits for the other.
    generate
        if (LANES > 0) begin : shaped
            logic has_letters;
            logic [1:0] has_taken;
            wire both_take = &(letters_ready | has_taken);
            assign letters_valid = has_letters ? ~has_taken : '0;
            always_ff @(posedge clk) begin
                if (rst || both_take) has_taken <= '0;
                else if (has_letters) has_taken <= has_taken | letters_ready;
            end

            isac_count #(.COUNT(SYMBOLS / BLOCKS)) letters (.clk, .rst, .ce(has_letters && both_take), .is_last(letters_last));

            isac_pas_to_symbols #(
                .LANES(LANES), .SYMBOLS(SYMBOLS), .TILE(TILE), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
                .PARTS(PARTS), .WIDTHS(WIDTHS), .COUNTS(COUNTS), .ORDERS(ORDERS)
            ) placement (
                .clk, .rst,
                .in_data(part_data), .in_profile(part_tag[0+:PROFILE_W]), .in_valid(part_valid[1]),
                .in_ready(amplitudes_have_room),
                .out_data(letters_data), .out_profile(letters_profile), .out_valid(has_letters), .out_ready(both_take)
            );
        end else begin : uniform
            wire unused = ^{part_valid[1], letters_ready, SYMBOLS, TILE, WIDTHS, COUNTS, ORDERS};
            assign amplitudes_have_room = 1'b1;
            assign {letters_data, letters_profile, letters_last, letters_valid} = '0;
        end
    endgenerate

    // ---- The data: the dematchers' blocks in turn, and above them the two parts of plain data
    function automatic logic is_second(input int part);
        is_second = MATCHERS > 1 && part % 2 == 1;
    endfunction

    function automatic logic [DATA_PARTS-1:0] of_each_part(input logic [1:0] matched, input logic of_plain);
        for (int p = 0; p < DATA_PARTS; p++) of_each_part[p] = p < MATCHED_PARTS ? matched[is_second(p)] : of_plain;
    endfunction

    logic [DATA_PARTS*WORD_W-1:0] each_part_data;
    always_comb begin
        for (int p = 0; p < DATA_PARTS; p++) begin
            each_part_data[p*WORD_W+:WORD_W] = p < MATCHED_PARTS ? matched_data[is_second(p)*WORD_W+:WORD_W] : plain_data;
        end
    end
    always_comb begin
        matched_ready = '0;
        for (int p = 0; p < MATCHED_PARTS; p++) begin
            if (takes[p]) matched_ready[is_second(p)] = 1'b1;
        end
    end

    isac_concat #(
        .PARTS(DATA_PARTS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(TAG_W), .LENGTHS(DATA_LENGTHS)
    ) concat (
        .clk, .rst, .tag(plain_tag), .tag_valid(plain_valid),
        .in_data(each_part_data), .in_flag(of_each_part(matched_is_bad, 1'b0)),
        .in_last(of_each_part(matched_last, plain_last)), .in_valid(of_each_part(matched_valid, plain_valid)),
        .in_ready(takes),
        .out_data, .out_tag, .out_flag(out_is_bad), .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
