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
    parameter int SHAPED_W = 2,       // the bits of a label that they choose
    parameter int SYMBOLS = 792,      // in a code word
    parameter int PROFILES = 1,       // operating points
    parameter int PROFILE_W = 1,      // bits of a profile's number
    parameter int PLAIN_DEPTH = 1024, // words in the queue of plain data; a power of two
    // A list: the bits in each part of the data, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*(MATCHERS*BLOCKS+2)*PROFILES-1:0] DATA_LENGTHS = {32'd488, 32'd576, 32'd1033},
    // Likewise for the information
    parameter logic [isac_pkg::ENTRY_W*3*PROFILES-1:0] INFORMATION_LENGTHS = {32'd488, 32'd1584, 32'd576}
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
    // From them: the label's shaped bits, the first highest. Tie `valid` high for a matcher that is not there
    input  wire  [(SHAPED_W > 0 ? SHAPED_W : 1)-1:0] letters_data,
    input  wire  letters_last,  // of a block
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
    localparam int PARTS = MATCHED_PARTS + 2;

    // ---- The parts of the data. Two matchers take turns.
    function automatic logic is_second(input int part);
        is_second = MATCHERS > 1 && part % 2 == 1;
    endfunction

    logic [PARTS-1:0] part_valid;
    logic plain_has_room;
    logic unused_done;
    wire [PARTS-1:0] plain_parts = PARTS'(2'b11) << MATCHED_PARTS;  // the two above the matchers'
    logic [PARTS-1:0] part_ready;
    always_comb begin
        part_ready = plain_has_room ? plain_parts : '0;
        for (int p = 0; p < MATCHED_PARTS; p++) part_ready[p] = match_ready[is_second(p)];
    end
    isac_split #(
        .PARTS(PARTS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .TAG_W(PROFILE_W), .LENGTHS(DATA_LENGTHS)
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
        if (SHAPED_W > 0) begin : shaped
            logic [SHAPED_W-1:0] first_lowest;
            always_comb for (int b = 0; b < SHAPED_W; b++) first_lowest[b] = letters_data[SHAPED_W-1-b];

            logic is_last_block;
            isac_count #(.COUNT(BLOCKS)) blocks (.clk, .rst, .ce(letters_ready && letters_last), .is_last(is_last_block));
            wire ends_code_word = letters_last && (BLOCKS == 1 || is_last_block);

            logic has_room;
            logic unused_tag;
            assign letters_ready = has_room && &letters_valid;
            isac_pas_pack #(.GROUP(SHAPED_W), .SYMBOLS(SYMBOLS)) pack (
                .clk, .rst, .tag(1'b0), .tag_valid(1'b1),
                .in_data(first_lowest), .in_last(ends_code_word), .in_valid(&letters_valid), .in_ready(has_room),
                .out_data(amplitudes_data), .out_tag(unused_tag), .out_last(amplitudes_last),
                .out_valid(amplitudes_valid), .out_ready(takes[1])
            );
        end else begin : uniform
            wire unused = ^{letters_data, letters_last, letters_valid, match_ready, takes[1], SYMBOLS};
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
