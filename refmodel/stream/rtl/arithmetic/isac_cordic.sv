// The radius and the angle of a + jb in the first quadrant, by CORDIC vectoring.
// Latency STEPS + 1; the 1 is isac_pkg::CORDIC_OUTPUT_LATENCY.
//
// Step s turns (x, y) towards the x axis by atan(2^-s), and z adds up the turns.
`default_nettype none
module isac_cordic #(
    parameter int WIDTH = 10,  // bits of the angle
    parameter int STEPS = 4,   // each gives about one bit of the angle
    // For each step: atan(2^-s), with a quarter turn as 2^(WIDTH + GUARD)
    parameter logic [isac_pkg::ENTRY_W*STEPS-1:0] TURNS = {32'd649, 32'd1278, 32'd2418, 32'd4096}
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [WIDTH-2:0] a,     // unsigned
    input  wire  [WIDTH-2:0] b,     // unsigned
    output logic [WIDTH:0] radius,  // about 1.647 |a + jb|
    output logic [WIDTH-1:0] angle  // a quarter turn is 2^WIDTH
);
    localparam int GUARD = 3;                   // bits kept below the last bit of both results
    localparam int WORD_W = WIDTH + GUARD + 2;  // with a bit for growth, and a sign

    generate
        if (WIDTH < 2 || WORD_W > isac_pkg::ENTRY_W) begin : check_width
            ERROR_WIDTH_must_be_2_to_27 stop ();
        end
        if (STEPS < 1) begin : check_steps
            ERROR_STEPS_must_be_at_least_1 stop ();
        end
        if (isac_pkg::CORDIC_OUTPUT_LATENCY != 1) begin : check_latency
            ERROR_CORDIC_OUTPUT_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // first + second, or first - second, from one adder. To subtract is to add the complement and a carry, and the
    // carry comes from an extra bit below the operands.
    function automatic logic [WORD_W-1:0] add_or_subtract(
        input logic [WORD_W-1:0] first,
        input logic [WORD_W-1:0] second,
        input logic subtract
    );
        add_or_subtract = WORD_W'(({first, 1'b1} + {second ^ {WORD_W{subtract}}, subtract}) >> 1);
    endfunction

    // Entry s is the value after s steps, and so after s clocks.
    wire [WORD_W-1:0] x[0:STEPS];
    wire [WORD_W-1:0] y[0:STEPS];
    wire [WORD_W-1:0] z[0:STEPS];
    assign x[0] = WORD_W'(a) << GUARD;
    assign y[0] = WORD_W'(b) << GUARD;
    assign z[0] = '0;

    // Stages 1 to STEPS. In each block, stages count from the step's input.
    genvar s;
    generate
        for (s = 0; s < STEPS; s++) begin : step
            localparam logic [WORD_W-1:0] TURN = TURNS[isac_pkg::ENTRY_W*s+:WORD_W];
            wire signed [WORD_W-1:0] x_s0 = x[s];
            wire signed [WORD_W-1:0] y_s0 = y[s];
            wire below_axis_s0 = y_s0[WORD_W-1];
            wire signed [WORD_W-1:0] x_part_s0 = x_s0 >>> s;
            wire signed [WORD_W-1:0] y_part_s0 = y_s0 >>> s;

            logic [WORD_W-1:0] x_s1;
            logic [WORD_W-1:0] y_s1;
            logic [WORD_W-1:0] z_s1;
            always_ff @(posedge clk)
                if (ce) begin
                    x_s1 <= add_or_subtract(x_s0, y_part_s0, below_axis_s0);
                    y_s1 <= add_or_subtract(y_s0, x_part_s0, !below_axis_s0);
                    z_s1 <= z[s] + (below_axis_s0 ? -TURN : TURN);
                end
            assign x[s+1] = x_s1;
            assign y[s+1] = y_s1;
            assign z[s+1] = z_s1;
        end
    endgenerate

    // Stage STEPS + 1: drop the guard bits, and keep the angle inside the quadrant.
    wire [WORD_W-1:0] last_x = x[STEPS];
    wire [WORD_W-1:0] last_z = z[STEPS];
    wire unused_last_y = ^y[STEPS];
    wire below_zero = last_z[WORD_W-1];
    wire past_quarter_turn = last_z[WIDTH+GUARD];
    always_ff @(posedge clk)
        if (ce) begin
            radius <= (WIDTH + 1)'(last_x >> GUARD);
            if (below_zero) angle <= '0;
            else if (past_quarter_turn) angle <= '1;
            else angle <= WIDTH'(last_z >> GUARD);
        end
endmodule
`default_nettype wire
