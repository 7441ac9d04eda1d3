// Takes the scrambler's seed off the end of each block, and gives it with each of the block's other words.
// So a block leaves only once it is whole. Latency 3, from its last word.
`default_nettype none
module isac_node_seed #(
    parameter int TAG_W = 2,   // bits of a block's tag
    parameter int DEPTH = 256  // words in the queue; a power of two that holds a block without its seed
) (
    input  wire  clk,
    input  wire  rst,
    // Blocks of two words or more
    input  wire  [isac_pkg::WORD_W-1:0] in_data,
    input  wire  [TAG_W-1:0] in_tag,
    input  wire  in_is_bad,  // with `in_last`
    input  wire  in_last,
    input  wire  in_valid,
    output logic in_ready,
    output logic [isac_pkg::WORD_W-1:0] out_data,
    output logic [isac_pkg::WORD_W-1:0] out_seed,  // it stands a clock before the block's first word
    output logic [TAG_W-1:0] out_tag,
    output logic out_is_bad,  // with `out_last`
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready
);
    localparam int WORD_W = isac_pkg::WORD_W;

    // ---- Each word waits for the next, which tells whether it is the last before the seed
    logic words_have_room;
    logic seeds_have_room;
    assign in_ready = words_have_room && seeds_have_room;
    wire passes = in_valid && in_ready;

    logic [WORD_W-1:0] held_data;
    logic holds;
    always_ff @(posedge clk) begin
        if (passes) held_data <= in_data;
        if (rst) holds <= 1'b0;
        else if (passes) holds <= !in_last;
    end

    // ---- The queues
    logic has_word;
    logic has_seed;  // since the last clock at least
    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(1 + WORD_W), .DEPTH(DEPTH)) queue (
        .clk, .rst,
        .in_data({in_last, held_data}), .in_valid(in_valid && holds && seeds_have_room), .in_ready(words_have_room),
        .out_data({out_last, out_data}), .out_valid(has_word), .out_ready(out_ready && has_seed), .level(unused_level)
    );

    logic is_bad;
    logic seed_valid;
    wire ends = out_valid && out_ready && out_last;
    isac_skid #(.WIDTH(TAG_W + 1 + WORD_W)) seeds (
        .clk, .rst,
        .in_data({in_tag, in_is_bad, in_data}), .in_valid(in_valid && in_last && words_have_room),
        .in_ready(seeds_have_room),
        .out_data({out_tag, is_bad, out_seed}), .out_valid(seed_valid), .out_ready(ends)
    );
    always_ff @(posedge clk) has_seed <= seed_valid && !ends && !rst;

    assign out_valid = has_word && has_seed;
    assign out_is_bad = is_bad && out_last;
endmodule
`default_nettype wire
