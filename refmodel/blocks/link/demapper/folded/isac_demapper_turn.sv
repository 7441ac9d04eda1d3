// One fold of isac_demapper_fold: turns a symbol so that a phase bit's boundary lies on the x axis, and mirrors it in
// that axis. Latency 3, which is isac_pkg::DEMAPPER_TURN_LATENCY.
//
// The turn takes the tangent alone, so it also scales by 1 / cos. The tables absorb that.
`default_nettype none
module isac_demapper_turn #(
    parameter int WIDTH = 11,    // bits of every coordinate
    parameter int FRAC = 7,      // fractional bits of TANGENT
    parameter int TANGENT = 53,  // of the angle between the x axis and the boundary
    parameter int BIT_BELOW = 0  // the phase bit's value between the two
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [WIDTH-1:0] x,         // unsigned
    input  wire  [WIDTH-1:0] y,         // unsigned
    output logic [WIDTH-1:0] folded_x,  // along the boundary
    output logic [WIDTH-1:0] folded_y,  // the distance from the boundary
    output logic negative               // the symbol lies on the side where the bit is 1
);
    generate
        if (BIT_BELOW != 0 && BIT_BELOW != 1) begin : check_bit_below
            ERROR_BIT_BELOW_must_be_0_or_1 stop ();
        end
        if (isac_pkg::DEMAPPER_TURN_LATENCY != isac_pkg::SCALE_LATENCY + 2) begin : check_latency
            ERROR_DEMAPPER_TURN_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: each coordinate times the tangent.
    logic [WIDTH-1:0] x_tan_s1;
    logic [WIDTH-1:0] y_tan_s1;
    isac_scale #(.WIDTH(WIDTH), .FRAC(FRAC), .FACTOR(TANGENT)) scale_x (.clk, .ce, .x(x), .y(x_tan_s1));
    isac_scale #(.WIDTH(WIDTH), .FRAC(FRAC), .FACTOR(TANGENT)) scale_y (.clk, .ce, .x(y), .y(y_tan_s1));

    logic [WIDTH-1:0] x_s1;
    logic [WIDTH-1:0] y_s1;
    isac_delay #(.WIDTH(WIDTH), .DEPTH(isac_pkg::SCALE_LATENCY)) x_line (.clk, .ce, .d(x), .q(x_s1));
    isac_delay #(.WIDTH(WIDTH), .DEPTH(isac_pkg::SCALE_LATENCY)) y_line (.clk, .ce, .d(y), .q(y_s1));

    // Stage 2: turn. `across` is signed, and positive where the bit is 0.
    logic [WIDTH-1:0] along_s2;
    logic [WIDTH:0] across_s2;
    always_ff @(posedge clk)
        if (ce) begin
            along_s2 <= x_s1 + y_tan_s1;
            if (BIT_BELOW == 0) across_s2 <= {1'b0, x_tan_s1} - {1'b0, y_s1};
            else across_s2 <= {1'b0, y_s1} - {1'b0, x_tan_s1};
        end

    // Stage 3: mirror.
    wire negative_s2 = across_s2[WIDTH];
    always_ff @(posedge clk)
        if (ce) begin
            folded_x <= along_s2;
            folded_y <= WIDTH'(negative_s2 ? -across_s2 : across_s2);
            negative <= negative_s2;
        end
endmodule
`default_nettype wire
