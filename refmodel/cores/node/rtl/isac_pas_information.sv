// PAS framing ahead of the encoder: a block of data -> the matchers, and their letters -> an information word.
//
//     data           for each matcher, BLOCKS times | leading plain data | other plain data
//     information    leading plain data | amplitude bits | other plain data
//
// The plain data waits in a queue while its block is in the matchers. Without a matcher, all data is plain.
`default_nettype none
module isac_pas_information #(
    parameter int MATCHERS = 1,       // 0, 1 or 2
    parameter int BLOCKS = 1,         // that each gives for a code word
    parameter int LANES = 2,          // the bits of their letters together
    parameter int SYMBOLS = 792,      // in a code word
    parameter int PROFILES = 1,       // operating points
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter int PLAIN_DEPTH = 1024, // words in the queue of plain data; a power of two
    parameter int TILE = 16,          // as for isac_pas_to_code_word, for the shaped bits, and so are the last three
    parameter int PARTS = 2,          // of a symbol
    // A list: the bits in each part of the data, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*(MATCHERS*BLOCKS+2)*PROFILES-1:0] DATA_LENGTHS = {32'd488, 32'd576, 32'd1033},
    // Likewise for the information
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
    // Whole blocks of data
    input  wire  [isac_pkg::WORD_W-1:0] in_data,
    input  wire  [PROFILE_W-1:0] in_profile,
    input  wire  in_valid,
    output logic in_ready,
    // To the matchers. Each has a bit of `valid` and `ready`, the first lowest; tie `ready` low for none
    output logic [isac_pkg::WORD_W-1:0] match_data,
    output logic [PROFILE_W-1:0] match_profile,
    output logic match_last,
    output logic [1:0] match_valid,
    input  wire  [1:0] match_ready,
    // From them: their letters, the first highest. Tie `valid` high for a matcher that is not there
    input  wire  [(LANES > 0 ? LANES : 1)-1:0] letters_data,
    input  wire  [PROFILE_W-1:0] letters_profile,
    input  wire  [1:0] letters_valid,
    output logic letters_ready,
    output logic [isac_pkg::WORD_W-1:0] out_data,
    output logic [PROFILE_W-1:0] out_profile,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int MATCHED_PARTS = MATCHERS * BLOCKS;
    localparam int DATA_PARTS = MATCHED_PARTS + 2;

    // ---- The parts of the data. Two matchers take turns.
    function automatic logic is_second(input int part);
        is_second = MATCHERS > 1 && part % 2 == 1;
    endfunction

    logic [DATA_PARTS-1:0] part_valid;
    logic plain_has_room;
    logic unused_done;
    wire [DATA_PARTS-1:0] plain_parts = DATA_PARTS'(2'b11) << MATCHED_PARTS;  // the two above the matchers'
    logic [DATA_PARTS-1:0] part_ready;
    always_comb begin
        part_ready = plain_has_room ? plain_parts : '0;
        for (int p = 0; p < MATCHED_PARTS; p++) part_ready[p] = match_ready[is_second(p)];
    end
    isac_split #(
        .PARTS(DATA_PARTS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(PROFILE_W), .LENGTHS(DATA_LENGTHS)
    ) split (
        .clk, .rst, .tag(in_profile), .tag_valid(in_valid), .done(unused_done), .in_data, .in_valid, .in_ready,
        .out_data(match_data), .out_tag(match_profile), .out_last(match_last),
        .out_valid(part_valid), .out_ready(part_ready)
    );
    always_comb begin
        match_valid = '0;
        for (int p = 0; p < MATCHED_PARTS; p++) begin
            if (part_valid[p]) match_valid[is_second(p)] = 1'b1;
        end
    end

    logic [WORD_W-1:0] plain_data;
    logic [PROFILE_W-1:0] plain_profile;
    logic plain_last;
    logic plain_valid;
    logic [2:0] takes;  // for each part of the information
    logic [$clog2(PLAIN_DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(PROFILE_W + 1 + WORD_W), .DEPTH(PLAIN_DEPTH)) plain (
        .clk, .rst,
        .in_data({match_profile, match_last, match_data}), .in_valid(|(part_valid & plain_parts)),
        .in_ready(plain_has_room),
        .out_data({plain_profile, plain_last, plain_data}), .out_valid(plain_valid), .out_ready(takes[0] || takes[2]),
        .level(unused_level)
    );

    // ---- The amplitude bits, in words
    logic [WORD_W-1:0] amplitudes_data;
    logic amplitudes_last;
    logic amplitudes_valid;
    generate
        if (LANES > 0) begin : shaped
            logic [LANES-1:0] first_lowest;
            always_comb for (int b = 0; b < LANES; b++) first_lowest[b] = letters_data[LANES-1-b];

            logic has_room;
            logic [PROFILE_W-1:0] unused_profile;
            assign letters_ready = has_room && &letters_valid;
            isac_pas_to_code_word #(
                .LANES(LANES), .SYMBOLS(SYMBOLS), .TILE(TILE), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
                .TAG_W(PROFILE_W), .PARTS(PARTS), .WIDTHS(WIDTHS), .COUNTS(COUNTS), .ORDERS(ORDERS)
            ) placement (
                .clk, .rst, .in_data(first_lowest), .in_tag(letters_profile), .in_valid(&letters_valid), .in_ready(has_room),
                .out_data(amplitudes_data), .out_tag(unused_profile), .out_last(amplitudes_last),
                .out_valid(amplitudes_valid), .out_ready(takes[1])
            );
        end else begin : uniform
            wire unused = ^{letters_data, letters_profile, letters_valid, match_ready, takes[1], SYMBOLS, TILE, WIDTHS, COUNTS, ORDERS};
            assign letters_ready = 1'b0;
            assign {amplitudes_data, amplitudes_last, amplitudes_valid} = {WORD_W'(0), 2'b11};
        end
    endgenerate

    // ---- The information. It starts only with its amplitudes, so that no half word waits at the encoder.
    logic unused_flag;
    isac_concat #(
        .PARTS(3), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(PROFILE_W), .LENGTHS(INFORMATION_LENGTHS)
    ) concat (
        .clk, .rst, .tag(plain_profile), .tag_valid(plain_valid && amplitudes_valid),
        .in_data({plain_data, amplitudes_data, plain_data}), .in_flag(3'b0),
        .in_last({plain_last, amplitudes_last, plain_last}), .in_valid({plain_valid, amplitudes_valid, plain_valid}),
        .in_ready(takes),
        .out_data, .out_tag(out_profile), .out_flag(unused_flag), .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
