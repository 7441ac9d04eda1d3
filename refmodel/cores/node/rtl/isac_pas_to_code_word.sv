// The bits or the LLRs of a code word's symbols, one symbol a clock -> words of 16, in the order of the code word.
//
// That order is one part after another, as isac_pas_walk describes. So a code word leaves only once it is whole. Zeros
// fill its last word. Symbols are counted, and not marked.
`default_nettype none
module isac_pas_to_code_word #(
    parameter int ITEM_W = 1,     // bits of an item: 1 for a bit, and more for an LLR
    parameter int LANES = 2,      // items of a symbol
    parameter int SYMBOLS = 792,  // in a code word
    parameter int TILE = 16,      // symbols in a word of the memory: 16 over the widest part
    parameter int PARTS = 2,      // of a symbol
    parameter int PROFILES = 1,   // operating points
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int TAG_W = 1,      // bits of a tag: those lowest, and any others
    // A list: the lanes in each part, from lane 0 on
    parameter logic [isac_pkg::ENTRY_W*PARTS-1:0] WIDTHS = {32'd1, 32'd1},
    // A list: how many parts each profile has
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] COUNTS = 32'd2,
    // A list: which those are, in their order, with PARTS entries for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] ORDERS = {32'd0, 32'd1}
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [LANES*ITEM_W-1:0] in_data,  // lane 0 is lowest
    input  wire  [TAG_W-1:0] in_tag,          // it is read with a code word's first symbol
    input  wire  in_valid,
    output logic in_ready,
    output logic [isac_pkg::WORD_W*ITEM_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int DATA_W = isac_pkg::WORD_W * ITEM_W;
    localparam int SYMBOL_W = LANES * ITEM_W;
    localparam int COUNT_W = $clog2(isac_pkg::WORD_W) + 1;
    localparam int TILES = (SYMBOLS + TILE - 1) / TILE;
    localparam int ADDRESS_W = $clog2(PARTS * TILES + 1);

    function automatic int first_lane(input int part);
        first_lane = 0;
        for (int p = 0; p < PARTS; p++) if (p < part) first_lane = first_lane + WIDTHS[ENTRY_W*p+:ENTRY_W];
    endfunction

    // The greatest power of two that divides the items of every word.
    function automatic int common_step(input int most);
        common_step = most;
        for (int p = 0; p < PARTS; p++) begin
            while (WIDTHS[ENTRY_W*p+:ENTRY_W] * (TILE | SYMBOLS) % common_step != 0) common_step = common_step / 2;
        end
        for (int p = 0; p < PROFILES; p++) if (COUNTS[ENTRY_W*p+:ENTRY_W] == 0) common_step = 1;
    endfunction

    generate
        if (first_lane(PARTS) != LANES) begin : check_widths
            ERROR_WIDTHS_must_add_up_to_LANES stop ();
        end
    endgenerate

    // ---- A tile fills. A code word's first symbol waits until there is a page for it.
    logic has_room;
    logic is_first_symbol;
    logic is_last_symbol;
    logic is_full;
    logic can_copy;
    wire takes = in_valid && in_ready;
    wire copies = is_full && can_copy;
    assign in_ready = (!is_full || can_copy) && (!is_first_symbol || has_room);
    isac_count #(.COUNT(SYMBOLS)) symbols (.clk, .rst, .ce(takes), .is_last(is_last_symbol));

    logic [TILE-1:0] slot;  // one bit is set, for the next symbol
    logic [TILE*SYMBOL_W-1:0] filling;
    wire ends_tile = slot[TILE-1] || is_last_symbol;
    always_ff @(posedge clk) begin
        if (rst || (takes && ends_tile)) slot <= TILE'(1);
        else if (takes) slot <= slot << 1;
        if (rst) is_first_symbol <= 1'b1;
        else if (takes) is_first_symbol <= is_last_symbol;
        is_full <= ((takes && ends_tile) || (is_full && !can_copy)) && !rst;
        for (int t = 0; t < TILE; t++) if (slot[t] && (!is_full || can_copy)) filling[t*SYMBOL_W+:SYMBOL_W] <= in_data;
    end

    // ---- Stage 0: its copy goes into the memory, one part in each clock
    logic [TILE*SYMBOL_W-1:0] tile_s0;
    logic [PARTS-1:0] part_s0;  // one bit is set, or none
    logic [ADDRESS_W-1:0] next_tile;
    logic [ADDRESS_W-1:0] address_s0;
    logic is_last_tile;
    logic is_last_tile_s0;
    wire [PARTS-1:0] next_part = copies ? PARTS'(1) : part_s0 << 1;
    isac_count #(.COUNT(TILES)) tiles (.clk, .rst, .ce(copies), .is_last(is_last_tile));
    always_ff @(posedge clk) begin
        part_s0 <= rst ? '0 : next_part;
        can_copy <= rst || next_part << 1 == PARTS'(0);
        if (can_copy) {tile_s0, is_last_tile_s0} <= {filling, is_last_tile};
        address_s0 <= can_copy ? next_tile : address_s0 + ADDRESS_W'(TILES);
        if (rst || (copies && is_last_tile)) next_tile <= '0;
        else if (copies) next_tile <= next_tile + 1'b1;
    end

    logic [PARTS*DATA_W-1:0] words_s0;
    genvar g;
    generate
        for (g = 0; g < PARTS; g++) begin : of_part
            localparam int FIRST = first_lane(g) * ITEM_W;
            localparam int PART_W = WIDTHS[ENTRY_W*g+:ENTRY_W] * ITEM_W;
            if (PART_W < 1 || TILE < 1 || TILE * PART_W > DATA_W) begin : check_tile
                ERROR_TILE_must_fit_each_part_into_16_items stop ();
            end
            logic [TILE*PART_W-1:0] items;
            always_comb for (int t = 0; t < TILE; t++) items[t*PART_W+:PART_W] = tile_s0[t*SYMBOL_W+FIRST+:PART_W];
            assign words_s0[g*DATA_W+:DATA_W] = DATA_W'(items) & {DATA_W{PARTS == 1 || part_s0[g]}};
        end
    endgenerate

    logic [DATA_W-1:0] word_s0;
    always_comb begin
        word_s0 = '0;
        for (int p = 0; p < PARTS; p++) word_s0 = word_s0 | words_s0[p*DATA_W+:DATA_W];
    end

    // ---- Stage 1: the memory
    logic writes_s1;
    logic fills_s1;
    logic [ADDRESS_W-1:0] address_s1;
    logic [DATA_W-1:0] word_s1;
    isac_valid #(.DEPTH(1)) write_line (.clk, .rst, .ce(1'b1), .d(|part_s0), .q(writes_s1));
    always_ff @(posedge clk) {fills_s1, address_s1, word_s1} <= {is_last_tile_s0 && part_s0[PARTS-1], address_s0, word_s0};

    logic ce;  // the output stalls all that follows
    logic has_page;
    logic [TAG_W-1:0] page_tag;
    logic read_valid;
    logic [ADDRESS_W-1:0] read_address;
    logic [COUNT_W-1:0] read_count;
    logic read_last;
    logic [DATA_W-1:0] beat;
    isac_pas_pages #(.WIDTH(DATA_W), .ADDRESS_W(ADDRESS_W), .TAG_W(TAG_W)) pages (
        .clk, .rst, .has_room, .claims(takes && is_first_symbol), .in_tag,
        .writes(writes_s1), .write_address(address_s1), .in_data(word_s1), .fills(fills_s1),
        .has_page, .out_tag(page_tag), .reads(ce), .read_address, .frees(ce && read_valid && read_last), .out_data(beat)
    );

    // ---- A full page is read in the order of the code word. After its last word, one more turn sends out what is left.
    logic is_busy;
    logic flushes;
    logic [TAG_W-1:0] frame_tag;
    wire starts = !is_busy && has_page;
    always_ff @(posedge clk) begin
        if (rst || (ce && flushes)) is_busy <= 1'b0;
        else if (starts) is_busy <= 1'b1;
        if (!is_busy) frame_tag <= page_tag;
    end

    isac_pas_walk #(
        .SYMBOLS(SYMBOLS), .TILE(TILE), .ADDRESS_W(ADDRESS_W), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W),
        .PARTS(PARTS), .WIDTHS(WIDTHS), .COUNTS(COUNTS), .ORDERS(ORDERS)
    ) walk (
        .clk, .rst, .starts, .profile(frame_tag[0+:PROFILE_W]), .step(ce),
        .valid(read_valid), .address(read_address), .count(read_count), .last(read_last)
    );

    logic [COUNT_W-1:0] count;
    always_ff @(posedge clk) begin
        if (rst) count <= '0;
        else if (ce) count <= read_valid ? read_count : '0;
    end
    isac_valid #(.DEPTH(2)) flush_line (.clk, .rst, .ce, .d(read_valid && read_last), .q(flushes));
    isac_put #(.ITEM_W(ITEM_W), .STEP(common_step(isac_pkg::WORD_W)), .USER_W(TAG_W)) put (
        .clk, .rst, .ce, .beat, .count, .flushes, .user(frame_tag),
        .out_data, .out_user(out_tag), .out_last, .out_valid, .out_ready
    );
endmodule
`default_nettype wire
