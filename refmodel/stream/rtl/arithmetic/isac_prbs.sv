// The pseudo-random bits s[n + 31] = s[n] ^ s[n + 3], so many in each clock. Latency 0, from `restarts` to `bits`.
//
// Sequence number i starts with the carry-less product of 2 i + 1 and KEY, cut to 31 bits. Bit 0 is first.
// Each bit b of the seed that is set adds SEED_KEY to that start, rotated left by b.
`default_nettype none
module isac_prbs #(
    parameter int BITS = 16,    // given in each clock, 1 to 28
    parameter int NUMBER_W = 1  // bits of a sequence's number
) (
    input  wire  clk,
    input  wire  ce,                     // the bits are used
    input  wire  restarts,               // they are to be the first of a sequence
    input  wire  [NUMBER_W-1:0] number,  // of that sequence
    input  wire  [15:0] seed,            // and its seed, which must stand a clock before
    output logic [BITS-1:0] bits         // the first is lowest
);
    localparam int STATE_W = 31;
    localparam int TAP = 3;
    localparam logic [STATE_W-1:0] KEY = 31'h1e3779b1;  // odd, so that no sequence starts with 31 zeros
    localparam logic [STATE_W-1:0] SEED_KEY = 31'h2545f491;  // no seed makes KEY of it, and so 31 zeros of number 0

    generate
        if (BITS < 1 || BITS > STATE_W - TAP) begin : check_bits
            ERROR_BITS_must_be_1_to_28 stop ();
        end
    endgenerate

    function automatic logic [STATE_W-1:0] start_of(input logic [NUMBER_W-1:0] which);
        start_of = KEY;
        for (int b = 0; b < NUMBER_W; b++) start_of = start_of ^ (which[b] ? KEY << (b + 1) : '0);
    endfunction

    function automatic logic [STATE_W-1:0] spread(input logic [15:0] word);
        spread = '0;
        for (int b = 0; b < 16; b++) spread = spread ^ (word[b] ? SEED_KEY << b | SEED_KEY >> (STATE_W - b) : '0);
    endfunction

    logic [STATE_W-1:0] of_the_seed;
    always_ff @(posedge clk) of_the_seed <= spread(seed);

    logic [STATE_W-1:0] kept;
    wire [STATE_W-1:0] state = restarts ? start_of(number) ^ of_the_seed : kept;
    assign bits = state[0+:BITS];
    always_ff @(posedge clk) if (ce) kept <= {bits ^ state[TAP+:BITS], state[STATE_W-1:BITS]};
endmodule
`default_nettype wire
