// A power as its length in bits and the bits behind its leading one. Side by side they are close to its logarithm.
// Latency 2, which is isac_pkg::LOG_CODE_LATENCY.
`default_nettype none
module isac_log_code #(
    parameter int POWER_W = 42,                     // bits of the power
    parameter int LENGTH_W = 6,                     // bits of its length
    parameter int MANTISSA_W = isac_pkg::CODE_FRAC  // bits that are kept behind the leading one
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [POWER_W-1:0] power,            // unsigned
    output logic [LENGTH_W+MANTISSA_W-1:0] code  // {length, mantissa}, rounded down; 0 for a power of 0
);
    generate
        if (POWER_W < 1 || MANTISSA_W < 1 || 2 ** LENGTH_W <= POWER_W) begin : check_widths
            ERROR_POWER_W_and_MANTISSA_W_must_be_positive_and_LENGTH_W_must_hold_POWER_W stop ();
        end
        if (isac_pkg::LOG_CODE_LATENCY != 2) begin : check_latency
            ERROR_LOG_CODE_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // At most one bit is the leading one, so the lengths are ORed. A chain of choices would be several times as deep.
    function automatic logic [LENGTH_W-1:0] length_of(input logic [POWER_W-1:0] word);
        length_of = '0;
        for (int b = 0; b < POWER_W; b++) length_of = length_of | (word >> b == 1 ? LENGTH_W'(b + 1) : '0);
    endfunction

    // Stage 1: find the leading one.
    logic [LENGTH_W-1:0] length_s1;
    logic [POWER_W-1:0] power_s1;
    always_ff @(posedge clk)
        if (ce) begin
            length_s1 <= length_of(power);
            power_s1 <= power;
        end

    // Stage 2: take the bits behind it.
    wire [POWER_W+MANTISSA_W:0] padded_s1 = {power_s1, {(MANTISSA_W + 1) {1'b0}}};
    always_ff @(posedge clk) if (ce) code <= {length_s1, MANTISSA_W'(padded_s1 >> length_s1)};
endmodule
`default_nettype wire
