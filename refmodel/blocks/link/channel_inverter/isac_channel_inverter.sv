// A channel estimate and a noise level -> the equalizer's tap and the demapper's SNR, one a clock, with no divider.
// Latency 14. See docs/blocks/channel_inverter.md.
//
//     tap = conj(estimate) / |estimate|^2        SNR = |estimate|^2 / noise
//
// An estimate that is too weak for its tap to fit gives a tap of 0 and an SNR code of 0.
`default_nettype none
module isac_channel_inverter #(
    parameter int IN_W = 18,          // bits of each part of an estimate
    parameter int NOISE_W = 32,       // bits of the noise level, whose unit is that of |estimate|^2
    parameter int TAP_W = 18,         // bits of each part of a tap
    parameter int LEAST_LENGTH = 11,  // an |estimate|^2 of fewer bits is too weak
    parameter int LIFT = 4,           // zeros that estimate times reciprocal gains, ahead of the variable shift
    parameter int SHIFT = 4,          // low bits that are rounded away after it
    parameter int BANK_W = 1,         // bits of the number of the demapper's bank
    parameter int DSP_W = 18,         // bits of a multiplier's wider input
    // The noise level that is used while `noise` is 0
    parameter logic [NOISE_W-1:0] NOISE = 32'd6710886,
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [NOISE_W-1:0] noise,  // unsigned; it is read in the clock in which an estimate is taken
    // tdata: the estimate, {Q, I}. tuser: the demapper's bank for this subcarrier. tlast is passed on
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [BANK_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: the tap, {Q, I}. tuser: {SNR, bank}
    output logic [2*TAP_W-1:0] m_axis_tdata,
    output logic [isac_pkg::SNR_CODE_W+BANK_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int SNR_W = isac_pkg::SNR_CODE_W;
    localparam int POWER_W = 2 * IN_W;
    localparam int LENGTH_W = 6;
    localparam int MANTISSA_W = 9;
    localparam int LEVEL_W = 16;
    localparam int LEVEL_FRAC = 6;     // a level counts 64ths of an SNR code
    localparam int RECIPROCAL_W = 12;  // all of them fractional
    localparam int PRODUCT_W = IN_W + RECIPROCAL_W + 1;
    localparam int ALIGNED_W = PRODUCT_W + LIFT;

    // Clocks from the input to each step's result.
    localparam int POWER_LATENCY = 1 + isac_pkg::MULTIPLY_LATENCY + 1;
    localparam int MANTISSA_LATENCY = POWER_LATENCY + 2;
    localparam int RECIPROCAL_LATENCY = MANTISSA_LATENCY + 2;
    localparam int SNR_LATENCY = POWER_LATENCY + 4 + 2;
    localparam int PRODUCT_LATENCY = RECIPROCAL_LATENCY + isac_pkg::MULTIPLY_LATENCY;
    localparam int TAP_LATENCY = PRODUCT_LATENCY + 1 + isac_pkg::COMPLEX_NARROW_LATENCY;

    generate
        if (LEAST_LENGTH < 1 || LEAST_LENGTH > POWER_W) begin : check_least_length
            ERROR_LEAST_LENGTH_must_be_1_to_twice_IN_W stop ();
        end
        if (LIFT < 0) begin : check_lift
            ERROR_LIFT_must_not_be_negative stop ();
        end
        if (BANK_W < 1) begin : check_bank_w
            ERROR_BANK_W_must_be_at_least_1 stop ();
        end
        if (NOISE == 0) begin : check_noise
            ERROR_NOISE_must_not_be_0 stop ();
        end
    endgenerate

    logic [RECIPROCAL_W-1:0] reciprocals[0:2**MANTISSA_W-1];
    initial $readmemh({ROM, "channel_inverter_reciprocal.mem"}, reciprocals);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "channel_inverter_reciprocal.mem"})) reciprocals_check ();
`endif

    logic ce;
    assign s_axis_tready = ce && !rst;

    // ---- Stage 1: the input registers
    logic [2*IN_W-1:0] estimate_s1;
    logic [NOISE_W-1:0] noise_s1;
    always_ff @(posedge clk)
        if (ce) begin
            estimate_s1 <= s_axis_tdata;
            noise_s1 <= noise == '0 ? NOISE : noise;
        end

    // ---- Stages 2 to 4: the estimate's power
    wire signed [IN_W-1:0] i_s1 = estimate_s1[0+:IN_W];
    wire signed [IN_W-1:0] q_s1 = estimate_s1[IN_W+:IN_W];
    logic signed [POWER_W-1:0] ii_s3;
    logic signed [POWER_W-1:0] qq_s3;
    isac_multiply #(.A_W(IN_W), .B_W(IN_W), .DSP_W(DSP_W)) square_i (.clk, .ce, .a(i_s1), .b(i_s1), .p(ii_s3));
    isac_multiply #(.A_W(IN_W), .B_W(IN_W), .DSP_W(DSP_W)) square_q (.clk, .ce, .a(q_s1), .b(q_s1), .p(qq_s3));
    logic [POWER_W-1:0] power_s4;
    always_ff @(posedge clk) if (ce) power_s4 <= ii_s3 + qq_s3;

    // ---- Stages 5 to 8: its length, mantissa and level. The level of the noise is ready sooner, and waits.
    logic [LENGTH_W-1:0] length_s6;
    logic [MANTISSA_W-1:0] mantissa_s6;
    logic [LEVEL_W-1:0] level_s8;
    isac_channel_inverter_level #(
        .POWER_W(POWER_W), .LENGTH_W(LENGTH_W), .MANTISSA_W(MANTISSA_W), .LEVEL_W(LEVEL_W), .ROM(ROM)
    ) of_power (.clk, .ce, .power(power_s4), .length(length_s6), .mantissa(mantissa_s6), .level(level_s8));

    logic [LENGTH_W-1:0] unused_length;
    logic [MANTISSA_W-1:0] unused_mantissa;
    logic [LEVEL_W-1:0] noise_level_s5;
    logic [LEVEL_W-1:0] noise_level_s8;
    isac_channel_inverter_level #(
        .POWER_W(NOISE_W), .LENGTH_W(LENGTH_W), .MANTISSA_W(MANTISSA_W), .LEVEL_W(LEVEL_W), .ROM(ROM)
    ) of_noise (
        .clk, .ce, .power(noise_s1), .length(unused_length), .mantissa(unused_mantissa), .level(noise_level_s5));
    isac_delay #(.WIDTH(LEVEL_W), .DEPTH(POWER_LATENCY - 1)) noise_line (
        .clk, .ce, .d(noise_level_s5), .q(noise_level_s8));

    // ---- Stages 7 and 8: the mantissa's reciprocal. It is negated for Q, which conjugates the estimate.
    logic too_weak_s7;
    logic [LENGTH_W-1:0] excess_length_s7;
    logic [RECIPROCAL_W-1:0] word_s7;
    always_ff @(posedge clk)
        if (ce) begin
            too_weak_s7 <= length_s6 < LENGTH_W'(LEAST_LENGTH);
            excess_length_s7 <= length_s6 - LENGTH_W'(LEAST_LENGTH);  // where this wraps, the product is 0
            word_s7 <= reciprocals[mantissa_s6];
        end

    logic signed [RECIPROCAL_W:0] reciprocal_s8;
    logic signed [RECIPROCAL_W:0] negated_s8;
    always_ff @(posedge clk)
        if (ce) begin
            reciprocal_s8 <= too_weak_s7 ? '0 : {1'b0, word_s7};
            negated_s8 <= too_weak_s7 ? '0 : -{1'b0, word_s7};
        end

    // ---- Stages 9 to 11: the estimate times that, shifted by the power's length
    logic [2*IN_W-1:0] estimate_s8;
    logic [LENGTH_W-1:0] excess_length_s10;
    isac_delay #(.WIDTH(2 * IN_W), .DEPTH(RECIPROCAL_LATENCY - 1)) estimate_line (
        .clk, .ce, .d(estimate_s1), .q(estimate_s8));
    isac_delay #(.WIDTH(LENGTH_W), .DEPTH(PRODUCT_LATENCY - MANTISSA_LATENCY - 1)) length_line (
        .clk, .ce, .d(excess_length_s7), .q(excess_length_s10));

    logic [2*ALIGNED_W-1:0] both_aligned_s11;
    genvar a;
    generate
        for (a = 0; a < 2; a++) begin : axis
            wire signed [IN_W-1:0] part_s8 = estimate_s8[a*IN_W+:IN_W];
            wire signed [RECIPROCAL_W:0] factor_s8 = a == 0 ? reciprocal_s8 : negated_s8;
            logic signed [PRODUCT_W-1:0] product_s10;
            isac_multiply #(.A_W(IN_W), .B_W(RECIPROCAL_W + 1), .DSP_W(DSP_W)) multiply (
                .clk, .ce, .a(part_s8), .b(factor_s8), .p(product_s10));

            wire signed [ALIGNED_W-1:0] lifted_s10 = ALIGNED_W'(product_s10) << LIFT;
            logic signed [ALIGNED_W-1:0] aligned_s11;
            always_ff @(posedge clk) if (ce) aligned_s11 <= lifted_s10 >>> excess_length_s10;
            assign both_aligned_s11[a*ALIGNED_W+:ALIGNED_W] = aligned_s11;
        end
    endgenerate

    // ---- Stages 12 and 13: round the tap
    logic [2*TAP_W-1:0] tap_s13;
    logic unused_saturated_s13;
    isac_complex_narrow #(.IN_W(ALIGNED_W), .SHIFT(SHIFT), .OUT_W(TAP_W)) narrow (
        .clk, .ce, .d(both_aligned_s11), .q(tap_s13), .saturated(unused_saturated_s13));

    // ---- Stages 9 and 10: the SNR is the difference of the levels, rounded half up and saturated
    localparam int CODE_W = LEVEL_W + 1 - LEVEL_FRAC;  // signed, and not yet saturated
    localparam int OFFSET = (isac_pkg::SNR_CODE_OF_0_DB << LEVEL_FRAC) + (1 << (LEVEL_FRAC - 1));
    wire [LEVEL_W:0] difference_s8 = {1'b0, level_s8} - {1'b0, noise_level_s8} + (LEVEL_W + 1)'(OFFSET);
    logic [CODE_W-1:0] code_s9;
    always_ff @(posedge clk) if (ce) code_s9 <= CODE_W'(difference_s8 >> LEVEL_FRAC);

    logic too_weak_s9;
    isac_delay #(.WIDTH(1), .DEPTH(2)) weak_line (.clk, .ce, .d(too_weak_s7), .q(too_weak_s9));
    wire below_s9 = code_s9[CODE_W-1];
    wire above_s9 = |code_s9[CODE_W-2:SNR_W];
    logic [SNR_W-1:0] snr_s10;
    always_ff @(posedge clk)
        if (ce) begin
            if (too_weak_s9 || below_s9) snr_s10 <= '0;
            else snr_s10 <= above_s9 ? '1 : code_s9[SNR_W-1:0];
        end

    logic [SNR_W-1:0] snr_s13;
    isac_delay #(.WIDTH(SNR_W), .DEPTH(TAP_LATENCY - SNR_LATENCY)) snr_line (.clk, .ce, .d(snr_s10), .q(snr_s13));

    // ---- Stage 14: the output register
    isac_pipe #(.LATENCY(TAP_LATENCY), .WIDTH(2 * TAP_W), .USER_W(SNR_W + BANK_W)) pipe (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user({SNR_W'(0), s_axis_tuser}),
        .result(tap_s13), .raised({snr_s13, BANK_W'(0)}),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
