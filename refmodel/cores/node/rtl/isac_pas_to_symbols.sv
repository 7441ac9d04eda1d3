// Words of 16 bits, in the order of a code word -> the bits of its symbols, one symbol a clock.
//
// It is the inverse of isac_pas_to_code_word. A lane that the profile does not have is 0. Frames are counted, and not
// marked, and what is left of a frame's last word is dropped.
`default_nettype none
module isac_pas_to_symbols #(
    parameter int LANES = 2,      // bits of a symbol
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TILE = 16,      // symbols in a word of the memory: 16 over the widest part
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
    input  wire  [isac_pkg::WORD_W-1:0] in_data,  // the first bit is lowest
    input  wire  [PROFILE_W-1:0] in_profile,
    input  wire  in_valid,
    output logic in_ready,
    output logic [LANES-1:0] out_data,  // lane 0 is highest, as in a label
    output logic [PROFILE_W-1:0] out_profile,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int COUNT_W = $clog2(WORD_W) + 1;
    localparam int TILES = (SYMBOLS + TILE - 1) / TILE;
    localparam int LAST_TILE = SYMBOLS - (TILES - 1) * TILE;
    localparam int ADDRESS_W = $clog2(PARTS * TILES + 1);

    function automatic int first_lane(input int part);
        first_lane = 0;
        for (int p = 0; p < PARTS; p++) if (p < part) first_lane = first_lane + WIDTHS[ENTRY_W*p+:ENTRY_W];
    endfunction

    // A bit for each part that a profile has.
    function automatic logic [PARTS-1:0] parts_of(input logic [PROFILE_W-1:0] of_profile);
        parts_of = '0;
        for (int e = 0; e < PARTS * PROFILES; e++) begin
            if ((PROFILES == 1 || of_profile == PROFILE_W'(e / PARTS)) && e % PARTS < COUNTS[ENTRY_W*(e/PARTS)+:ENTRY_W]) begin
                parts_of = parts_of | (PARTS'(1) << ORDERS[ENTRY_W*e+:ENTRY_W]);
            end
        end
    endfunction

    generate
        if (first_lane(PARTS) != LANES) begin : check_widths
            ERROR_WIDTHS_must_add_up_to_LANES stop ();
        end
    endgenerate

    // ---- A code word is cut into the words of a page
    logic has_room;
    logic is_busy;
    logic done;
    logic [PROFILE_W-1:0] profile;
    wire starts = !is_busy && in_valid && has_room;
    always_ff @(posedge clk) begin
        if (rst || done) is_busy <= 1'b0;
        else if (starts) is_busy <= 1'b1;
        if (!is_busy) profile <= in_profile;
    end

    logic step;
    logic plan_valid;
    logic [ADDRESS_W-1:0] plan_address;
    logic [COUNT_W-1:0] plan_count;
    logic plan_last;
    isac_pas_walk #(
        .SYMBOLS(SYMBOLS), .TILE(TILE), .ADDRESS_W(ADDRESS_W), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .PARTS(PARTS), .WIDTHS(WIDTHS), .COUNTS(COUNTS), .ORDERS(ORDERS)
    ) walk (
        .clk, .rst, .starts, .profile, .step, .valid(plan_valid), .address(plan_address), .count(plan_count), .last(plan_last)
    );

    logic writes;
    logic [ADDRESS_W-1:0] write_address;
    logic [WORD_W-1:0] written;
    logic fills;
    isac_take #(.USER_W(ADDRESS_W)) take (
        .clk, .rst, .count(plan_count), .user(plan_address), .last(plan_last), .ends_frame(plan_last), .valid(plan_valid),
        .step, .done, .in_data, .in_valid, .in_ready,
        .out_data(written), .out_user(write_address), .out_last(fills), .out_valid(writes), .out_ready(1'b1)
    );

    // ---- Stage 0: a full page is read tile by tile, one part in each clock
    logic reads;  // a tile that waits stalls stages 0 to 2
    logic valid_s0;
    logic [PROFILE_W-1:0] profile_s0;
    logic [PARTS-1:0] part_s0;  // one bit is set
    logic [ADDRESS_W-1:0] tile_s0;
    logic [ADDRESS_W-1:0] address_s0;
    logic is_last_tile_s0;
    logic [WORD_W-1:0] word_s1;
    wire passes_s0 = reads && valid_s0;
    wire ends_tile_s0 = passes_s0 && part_s0[PARTS-1];
    wire frees = ends_tile_s0 && is_last_tile_s0;
    isac_count #(.COUNT(TILES)) tiles (.clk, .rst, .ce(ends_tile_s0), .is_last(is_last_tile_s0));
    always_ff @(posedge clk) begin
        if (rst || ends_tile_s0) part_s0 <= PARTS'(1);
        else if (passes_s0) part_s0 <= part_s0 << 1;
        if (rst || frees) {tile_s0, address_s0} <= '0;
        else if (ends_tile_s0) {tile_s0, address_s0} <= {2{tile_s0 + 1'b1}};
        else if (passes_s0) address_s0 <= address_s0 + ADDRESS_W'(TILES);
    end

    isac_pas_pages #(.WIDTH(WORD_W), .ADDRESS_W(ADDRESS_W), .TAG_W(PROFILE_W)) pages (
        .clk, .rst, .has_room, .claims(starts), .in_tag(in_profile), .writes, .write_address, .in_data(written), .fills,
        .has_page(valid_s0), .out_tag(profile_s0), .reads, .read_address(address_s0), .frees, .out_data(word_s1)
    );

    // ---- Stages 1 and 2: each word takes its place in the tile
    logic [PARTS-1:0] part_s1;  // one bit is set, or none
    logic has_part_s1;          // the profile has it
    logic is_last_tile_s1;
    logic [PROFILE_W-1:0] profile_s1;
    logic is_whole_s2;
    logic is_last_tile_s2;
    logic [PROFILE_W-1:0] profile_s2;
    logic [TILE*LANES-1:0] tile_s2;
    always_ff @(posedge clk) begin
        if (rst) {part_s1, is_whole_s2} <= '0;
        else if (reads) {part_s1, is_whole_s2} <= {valid_s0 ? part_s0 : PARTS'(0), part_s1[PARTS-1]};
        if (reads) begin
            {has_part_s1, is_last_tile_s1, profile_s1} <= {|(parts_of(profile_s0) & part_s0), is_last_tile_s0, profile_s0};
            {is_last_tile_s2, profile_s2} <= {is_last_tile_s1, profile_s1};
        end
    end

    genvar g;
    genvar item;
    generate
        for (g = 0; g < PARTS; g++) begin : of_part
            localparam int FIRST = first_lane(g);
            localparam int WIDTH = WIDTHS[ENTRY_W*g+:ENTRY_W];
            if (WIDTH < 1 || TILE < 1 || TILE * WIDTH > WORD_W) begin : check_tile
                ERROR_TILE_must_fit_each_part_into_16_items stop ();
            end
            logic [WORD_W-1:0] word_s2;
            always_ff @(posedge clk) if (reads && part_s1[g]) word_s2 <= has_part_s1 ? word_s1 : '0;
            for (item = 0; item < TILE * WIDTH; item++) begin : place
                assign tile_s2[(item/WIDTH+1)*LANES-1-FIRST-item%WIDTH] = word_s2[item];
            end
            wire unused = ^word_s2;
        end
    endgenerate

    // ---- Stage 3: its symbols leave, the first lowest
    logic ce;
    logic [TILE*LANES-1:0] tile_s3;
    logic [TILE:0] left_s3;  // it counts symbols by its ones. Its top bit stays 0
    logic [PROFILE_W-1:0] profile_s3;
    wire can_load = ce && !left_s3[1];
    assign reads = !is_whole_s2 || can_load;
    always_ff @(posedge clk) begin
        if (rst) left_s3 <= '0;
        else if (can_load && is_whole_s2) left_s3 <= ~({(TILE + 1) {1'b1}} << (is_last_tile_s2 ? LAST_TILE : TILE));
        else if (ce) left_s3 <= left_s3 >> 1;
        if (can_load) {tile_s3, profile_s3} <= {tile_s2, profile_s2};
        else if (ce) tile_s3 <= tile_s3 >> LANES;
    end

    isac_skid #(.WIDTH(PROFILE_W + LANES)) skid (
        .clk, .rst, .in_data({profile_s3, tile_s3[0+:LANES]}), .in_valid(left_s3[0]), .in_ready(ce),
        .out_data({out_profile, out_data}), .out_valid, .out_ready
    );
endmodule
`default_nettype wire
