// The sum, or the least, of COUNT unsigned words. Latency $clog2(COUNT): one clock for each level of a binary tree.
`default_nettype none
module isac_tree #(
    parameter int COUNT = 5,  // words
    parameter int WIDTH = 8,  // bits of each
    parameter int LEAST = 0,  // 1: the least of them; 0: their sum
    parameter int OUT_W = 11  // bits of the result: WIDTH, and for a sum $clog2(COUNT) more
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [COUNT*WIDTH-1:0] words,  // side by side
    output logic [OUT_W-1:0] result        // exact
);
    localparam int LEVELS = $clog2(COUNT);
    localparam int LEAVES = 1 << LEVELS;

    generate
        if (COUNT < 1 || WIDTH < 1) begin : check_count
            ERROR_COUNT_and_WIDTH_must_be_at_least_1 stop ();
        end
        if (LEAST != 0 && LEAST != 1) begin : check_least
            ERROR_LEAST_must_be_0_or_1 stop ();
        end
        if (OUT_W != (LEAST != 0 ? WIDTH : WIDTH + LEVELS)) begin : check_out_w
            ERROR_OUT_W_must_just_hold_the_result stop ();
        end
    endgenerate

    // Node n combines the nodes 2 n and 2 n + 1. The root is node 1, and the leaves are those from LEAVES on.
    // Node 0 is there for Icarus 11, which fails on an array of one word.
    wire [OUT_W-1:0] nodes[0:2*LEAVES-1];
    assign nodes[0] = '0;
    wire unused = ^{clk, ce, nodes[0]};  // a single word needs no clock
    assign result = nodes[1];

    genvar n;
    generate
        for (n = 1; n < 2 * LEAVES; n++) begin : node
            localparam int LEVEL = LEVELS + 1 - $clog2(n + 1);  // 0 for a leaf
            localparam int NODE_W = LEAST != 0 ? WIDTH : WIDTH + LEVEL;

            if (n >= LEAVES + COUNT) begin : spare_leaf
                assign nodes[n] = LEAST != 0 ? '1 : '0;
            end else if (n >= LEAVES) begin : leaf
                assign nodes[n] = OUT_W'(words[(n-LEAVES)*WIDTH+:WIDTH]);
            end else begin : inner
                wire [NODE_W-1:0] left = NODE_W'(nodes[2*n]);
                wire [NODE_W-1:0] right = NODE_W'(nodes[2*n+1]);
                wire [NODE_W-1:0] lesser = left < right ? left : right;
                logic [NODE_W-1:0] combined;
                always_ff @(posedge clk) if (ce) combined <= LEAST != 0 ? lesser : left + right;
                assign nodes[n] = OUT_W'(combined);
            end
        end
    endgenerate
endmodule
`default_nettype wire
