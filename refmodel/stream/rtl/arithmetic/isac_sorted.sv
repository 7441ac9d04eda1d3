// A list of unsigned words in rising order, in which one word takes the place of another in each clock. Latency 1.
`default_nettype none
module isac_sorted #(
    parameter int COUNT = 4,  // words in the list
    parameter int WIDTH = 13  // bits of each
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  load,                      // take a whole new list, and replace nothing
    input  wire  [COUNT*WIDTH-1:0] loaded,  // that list, in rising order
    input  wire  [WIDTH-1:0] leaving,       // a word that is in the list
    input  wire  [WIDTH-1:0] entering,      // the one that takes its place
    output logic [COUNT*WIDTH-1:0] list     // the least word is lowest
);
    generate
        if (COUNT < 1 || WIDTH < 1) begin : check_count
            ERROR_COUNT_and_WIDTH_must_be_at_least_1 stop ();
        end
    endgenerate

    // Every comparison is with the list as it stands, so none waits for another. Past its end there is no word.
    wire [(COUNT+1)*WIDTH-1:0] words = {WIDTH'(0), list};
    wire [COUNT:0] is_ahead;  // of the entering word
    assign is_ahead[COUNT] = 1'b0;

    // The list without the leaving word, one place up: entry i + 1 is its word i. All is behind entry 0.
    wire [WIDTH-1:0] kept[0:COUNT];
    wire [COUNT:0] kept_is_ahead;
    assign kept[0] = '0;
    assign kept_is_ahead[0] = 1'b1;

    wire [COUNT*WIDTH-1:0] replaced;
    genvar i;
    generate
        for (i = 0; i < COUNT; i++) begin : place
            wire [WIDTH-1:0] word = words[i*WIDTH+:WIDTH];
            wire [WIDTH-1:0] next_word = words[(i+1)*WIDTH+:WIDTH];
            wire stays = word < leaving;
            assign is_ahead[i] = word < entering;
            assign kept[i+1] = stays ? word : next_word;
            assign kept_is_ahead[i+1] = stays ? is_ahead[i] : is_ahead[i+1];
            assign replaced[i*WIDTH+:WIDTH] = kept_is_ahead[i+1] ? kept[i+1] : kept_is_ahead[i] ? entering : kept[i];
        end
    endgenerate

    always_ff @(posedge clk) if (ce) list <= load ? loaded : replaced;
endmodule
`default_nettype wire
