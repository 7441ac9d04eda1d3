// Linear interpolation, rounded half up. Latency 3, which is isac_pkg::LERP_LATENCY.
`default_nettype none
module isac_lerp #(
    parameter int WIDTH = 11,     // bits of left, right and y
    parameter int FRACTION_W = 4  // bits of fraction
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  signed [WIDTH-1:0] left,    // the value at a fraction of 0
    input  wire  signed [WIDTH-1:0] right,   // the value at a fraction of 2^FRACTION_W
    input  wire  [FRACTION_W-1:0] fraction,  // unsigned
    output logic signed [WIDTH-1:0] y        // left + (right - left) fraction / 2^FRACTION_W
);
    localparam int PRODUCT_W = WIDTH + FRACTION_W;  // y lies between left and right, so no higher bit matters
    localparam int MOST_ADDERS = 4;                 // a wider fraction takes a multiplier
    localparam int PRODUCT_LATENCY = 2;             // the rise, then the product

    generate
        if (WIDTH < 2) begin : check_width
            ERROR_WIDTH_must_be_at_least_2 stop ();
        end
        if (FRACTION_W < 1) begin : check_fraction_w
            ERROR_FRACTION_W_must_be_at_least_1 stop ();
        end
        if (isac_pkg::LERP_LATENCY != PRODUCT_LATENCY + 1) begin : check_latency
            ERROR_LERP_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: the rise over the whole segment.
    logic signed [WIDTH:0] rise_s1;
    logic [FRACTION_W-1:0] fraction_s1;
    always_ff @(posedge clk)
        if (ce) begin
            rise_s1 <= {right[WIDTH-1], right} - {left[WIDTH-1], left};
            fraction_s1 <= fraction;
        end

    // Stage 2: the rise over the fraction.
    logic [PRODUCT_W-1:0] product_s1;
    generate
        if (FRACTION_W <= MOST_ADDERS) begin : adders
            logic unused_top;
            isac_shift_add #(.WIDTH(WIDTH + 1), .BITS(FRACTION_W)) multiply (
                .x(rise_s1), .factor(fraction_s1), .y({unused_top, product_s1}));
        end else begin : multiplier
            assign product_s1 = PRODUCT_W'(rise_s1) * $signed(PRODUCT_W'(fraction_s1));
        end
    endgenerate

    logic [PRODUCT_W-1:0] product_s2;
    always_ff @(posedge clk) if (ce) product_s2 <= product_s1;

    // Stage 3: round it, and add it to the left value.
    logic [WIDTH-1:0] left_s2;
    isac_delay #(.WIDTH(WIDTH), .DEPTH(PRODUCT_LATENCY)) left_line (.clk, .ce, .d(left), .q(left_s2));
    wire round_up_s2 = product_s2[FRACTION_W-1];
    always_ff @(posedge clk) if (ce) y <= left_s2 + WIDTH'(product_s2 >> FRACTION_W) + WIDTH'(round_up_s2);
endmodule
`default_nettype wire
