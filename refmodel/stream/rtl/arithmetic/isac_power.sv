// I^2 + Q^2, rounded half to even and saturated. Latency 6, which is isac_pkg::POWER_LATENCY.
`default_nettype none
module isac_power #(
    parameter int IN_W = 23,    // bits of I, and of Q
    parameter int SHIFT = 0,    // bits dropped from the sum
    parameter int POWER_W = 42, // the power is unsigned, and saturates to this many bits
    parameter int DSP_W = 18    // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*IN_W-1:0] iq,      // {Q, I}
    output logic [POWER_W-1:0] power,  // the result
    output logic saturated             // with it: it did not fit
);
    localparam int SQUARE_W = 2 * IN_W;

    generate
        if (isac_pkg::POWER_LATENCY != 2 + isac_pkg::MULTIPLY_LATENCY + isac_pkg::NARROW_LATENCY) begin : check_latency
            ERROR_POWER_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // ---- Stage 1: the multipliers' inputs
    logic signed [IN_W-1:0] i_s1;
    logic signed [IN_W-1:0] q_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            i_s1 <= iq[0+:IN_W];
            q_s1 <= iq[IN_W+:IN_W];
        end
    end

    // ---- Stages 2 and 3: I^2 and Q^2
    logic [SQUARE_W-1:0] square_i_s3;
    logic [SQUARE_W-1:0] square_q_s3;
    isac_multiply #(.A_W(IN_W), .B_W(IN_W), .DSP_W(DSP_W)) square_i (.clk, .ce, .a(i_s1), .b(i_s1), .p(square_i_s3));
    isac_multiply #(.A_W(IN_W), .B_W(IN_W), .DSP_W(DSP_W)) square_q (.clk, .ce, .a(q_s1), .b(q_s1), .p(square_q_s3));

    // ---- Stage 4: their sum. It is unsigned, and at most 2^(SQUARE_W - 1).
    logic [SQUARE_W-1:0] squared_s4;
    always_ff @(posedge clk) begin
        if (ce) squared_s4 <= square_i_s3 + square_q_s3;
    end

    // ---- Stages 5 and 6: round and saturate. isac_narrow is signed, so both its words have a sign bit of zero.
    logic unused_sign;
    isac_narrow #(.IN_W(SQUARE_W + 1), .SHIFT(SHIFT), .OUT_W(POWER_W + 1)) narrow (
        .clk, .ce, .d({1'b0, squared_s4}), .q({unused_sign, power}), .saturated
    );
endmodule
`default_nettype wire
