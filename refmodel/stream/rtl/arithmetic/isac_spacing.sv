// Where x lies among a table's knots. Latency 1, which is isac_pkg::SPACING_LATENCY.
//
// From x = 0 there are FINE segments of 2^(STEP - ZOOM) codes, and from there, the knee, segments of 2^STEP codes.
// `position` is x on a scale that makes every segment 2^STEP long: the segment's number, above STEP bits of fraction.
`default_nettype none
module isac_spacing #(
    parameter int IN_W = 11,   // bits of x
    parameter int KNOTS = 24,  // up to the first that lies past the largest x
    parameter int STEP = 8,    // a coarse segment is 2^STEP codes long
    parameter int ZOOM = 3,    // a fine segment is 2^ZOOM times shorter
    parameter int FINE = 17,   // the number of fine segments
    parameter int OUT_W = 13   // bits of position
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [IN_W-1:0] x,         // unsigned
    output logic [OUT_W-1:0] position  // min(x << ZOOM, x + OFFSET)
);
    localparam int MAX_IN_W = 28;
    localparam int LONG_W = 64;  // holds the largest x at the largest zoom
    localparam logic signed [LONG_W-1:0] KNEE = LONG_W'(FINE) << (STEP - ZOOM);
    localparam logic signed [LONG_W-1:0] OFFSET = (KNEE << ZOOM) - KNEE;
    localparam logic signed [LONG_W-1:0] LARGEST_X = (LONG_W'(1) << IN_W) - 1;
    localparam logic signed [LONG_W-1:0] LAST_POSITION = LARGEST_X >= KNEE ? LARGEST_X + OFFSET : LARGEST_X << ZOOM;
    localparam int SEGMENTS = 32'(LAST_POSITION >> STEP) + 1;

    generate
        if (IN_W < 1 || IN_W > MAX_IN_W) begin : check_in_w
            ERROR_IN_W_must_be_1_to_28 stop ();
        end
        if (STEP < 1 || STEP > IN_W) begin : check_step
            ERROR_STEP_must_be_1_to_IN_W stop ();
        end
        if (ZOOM < 0 || ZOOM > STEP) begin : check_zoom
            ERROR_ZOOM_must_be_0_to_STEP stop ();
        end
        if (FINE < 0) begin : check_fine
            ERROR_FINE_must_not_be_negative stop ();
        end
        if (KNOTS != SEGMENTS + 1) begin : check_knots
            ERROR_KNOTS_must_be_one_more_than_the_segments_that_cover_x stop ();
        end
        if (OUT_W < $clog2(SEGMENTS) + STEP) begin : check_out_w
            ERROR_OUT_W_must_hold_the_last_position stop ();
        end
        if (isac_pkg::SPACING_LATENCY != 1) begin : check_latency
            ERROR_SPACING_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1. The comparison is signed because linters object to an unsigned one with a KNEE of 0.
    wire coarse_s0 = $signed(LONG_W'(x)) >= KNEE;
    always_ff @(posedge clk) if (ce) position <= coarse_s0 ? OUT_W'(x) + OUT_W'(OFFSET) : OUT_W'(x) << ZOOM;
endmodule
`default_nettype wire
