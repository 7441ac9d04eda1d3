// Goes through the words of a page of isac_pas_pages in the order of the code word. It rests a clock before each part.
//
// A part is some lanes of every symbol. A tile is TILE symbols in a row, or those that are left at the end. The word at
// the address part x TILES + tile holds that part of that tile, symbol by symbol.
//
// A profile without any part has one word of one item, so that its frame still has a beat.
`default_nettype none
module isac_pas_walk #(
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TILE = 16,      // symbols in a word
    parameter int ADDRESS_W = 7,  // of a word
    parameter int PARTS = 2,      // of a symbol
    parameter int PROFILES = 1,   // operating points
    parameter int PROFILE_W = 1,  // bits of a profile's number
    // A list: the lanes in each part, from lane 0 on
    parameter logic [isac_pkg::ENTRY_W*PARTS-1:0] WIDTHS = {32'd1, 32'd1},
    // A list: how many parts each profile has
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] COUNTS = 32'd2,
    // A list: which those are, in their order, with PARTS entries for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] ORDERS = {32'd0, 32'd1}
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  starts,                   // a code word starts. The one before has ended
    input  wire  [PROFILE_W-1:0] profile,  // its profile, from the next clock on
    input  wire  step,                     // the word on offer is taken
    output logic valid,
    output logic [ADDRESS_W-1:0] address,
    output logic [$clog2(isac_pkg::WORD_W):0] count,  // its items
    output logic last
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int COUNT_W = $clog2(isac_pkg::WORD_W) + 1;
    localparam int TURN_W = PARTS > 1 ? $clog2(PARTS) : 1;
    localparam int TILES = (SYMBOLS + TILE - 1) / TILE;
    localparam int LAST_TILE = SYMBOLS - (TILES - 1) * TILE;
    localparam int PLAN_W = ADDRESS_W + 2 * COUNT_W + 2;

    // For a profile's part: {its address, the items of a tile, those of the last, it is the last part, it is empty}.
    function automatic logic [PLAN_W-1:0] plan_of(input logic [PROFILE_W-1:0] of_profile, input logic [TURN_W-1:0] of_turn);
        int parts;
        int part;
        int width;
        plan_of = '0;
        for (int e = 0; e < PARTS * PROFILES; e++) begin
            parts = COUNTS[ENTRY_W*(e/PARTS)+:ENTRY_W];
            part = ORDERS[ENTRY_W*e+:ENTRY_W];
            width = WIDTHS[ENTRY_W*part+:ENTRY_W];
            if ((PROFILES == 1 || of_profile == PROFILE_W'(e / PARTS)) && of_turn == TURN_W'(e % PARTS)) begin
                plan_of = {
                    ADDRESS_W'(part * TILES), COUNT_W'(width * TILE), COUNT_W'(parts > 0 ? width * LAST_TILE : 1),
                    e % PARTS + 1 >= parts, parts == 0
                };
            end
        end
    endfunction

    logic opens;
    logic [TURN_W-1:0] turn;
    logic [COUNT_W-1:0] full_count;
    logic [COUNT_W-1:0] last_count;
    logic is_last_part;
    logic is_empty;
    logic is_last_tile;
    wire ends_part = is_last_tile || is_empty;
    wire passes = valid && step;
    assign count = ends_part ? last_count : full_count;
    assign last = ends_part && is_last_part;

    isac_count #(.COUNT(TILES)) tiles (.clk, .rst(opens), .ce(passes), .is_last(is_last_tile));
    always_ff @(posedge clk) begin
        opens <= (starts || (passes && ends_part && !is_last_part)) && !rst;
        valid <= (opens || (valid && !(step && ends_part))) && !rst;
        if (starts) turn <= '0;
        else if (opens) turn <= turn + 1'b1;
        if (opens) {address, full_count, last_count, is_last_part, is_empty} <= plan_of(profile, turn);
        else if (passes) address <= address + 1'b1;
    end
endmodule
`default_nettype wire
