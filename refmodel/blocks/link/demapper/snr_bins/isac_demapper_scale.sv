// Takes a symbol's LLRs from the SNR of their SNR bin to the symbol's own: prior + (LLR - prior) weight(SNR).
// Latency 5, which is isac_pkg::DEMAPPER_SCALE_LATENCY. See docs/blocks/snr_input.md.
`default_nettype none
module isac_demapper_scale #(
    parameter int BITS = 2,     // bits in a label, and so LLRs of a symbol
    parameter int KNOT_W = 11,  // bits of a knot, and of a prior; a raw LLR has twice as many
    parameter int BANKS = 1,    // words of priors; past the last bank, the last is used
    parameter int BANK_W = 1,   // bits of a bank's number
    parameter ROM = "rom/"      // the folder of demapper_priors.mem and demapper_snr_weight.mem
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [BITS*2*KNOT_W-1:0] raw,         // the SNR bin's raw LLRs, signed, the first lowest
    input  wire  [BITS-1:0] negative,             // with `raw`: this one is still to be negated
    input  wire  [BANK_W-1:0] bank,               // with `raw`
    input  wire  [isac_pkg::SNR_CODE_W-1:0] snr,  // with `raw`
    output logic [BITS*2*KNOT_W-1:0] scaled       // in the format of `raw`, with their signs
);
    localparam int RAW_W = 2 * KNOT_W;
    localparam int GAIN_FRAC = KNOT_W - isac_pkg::GAIN_WHOLE_BITS;
    localparam int MOST_WEIGHT_FRAC = 7;
    localparam int WEIGHT_FRAC = GAIN_FRAC < MOST_WEIGHT_FRAC ? GAIN_FRAC : MOST_WEIGHT_FRAC;
    localparam int WEIGHT_W = WEIGHT_FRAC + 1;  // unsigned, and less than 2
    localparam int EXCESS_W = KNOT_W + 1;
    localparam int PRODUCT_W = EXCESS_W + WEIGHT_W + 1;
    localparam int ADDRESS_W = BANKS > 1 ? $clog2(BANKS) : 1;

    generate
        if (BANKS < 1 || BANK_W < ADDRESS_W) begin : check_banks
            ERROR_BANKS_must_be_at_least_1_and_fit_in_BANK_W stop ();
        end
        if (isac_pkg::NARROW_LATENCY != 2 || isac_pkg::DEMAPPER_SCALE_LATENCY != 5) begin : check_latency
            ERROR_DEMAPPER_SCALE_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    logic [WEIGHT_W-1:0] weights[0:2**isac_pkg::SNR_CODE_W-1];
    logic [BITS*KNOT_W-1:0] priors[0:BANKS-1];
    initial $readmemh({ROM, "demapper_snr_weight.mem"}, weights);
    initial $readmemh({ROM, "demapper_priors.mem"}, priors);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "demapper_snr_weight.mem"})) weights_check ();
    isac_rom_check #(.FILE({ROM, "demapper_priors.mem"})) priors_check ();
`endif

    // Stages 1 to 3: the weight.
    logic [WEIGHT_W-1:0] weight_s1;
    logic [WEIGHT_W-1:0] weight_s3;
    always_ff @(posedge clk) if (ce) weight_s1 <= weights[snr];
    isac_delay #(.WIDTH(WEIGHT_W), .DEPTH(2)) weight_line (.clk, .ce, .d(weight_s1), .q(weight_s3));

    // Stages 1 to 4: the priors.
    wire is_known_s0 = BANKS > 1 && 32'(bank) < BANKS;
    logic [ADDRESS_W-1:0] address_s1;
    logic [BITS*KNOT_W-1:0] priors_s2;
    logic [BITS*KNOT_W-1:0] priors_s4;
    always_ff @(posedge clk) if (ce) address_s1 <= is_known_s0 ? ADDRESS_W'(bank) : ADDRESS_W'(BANKS - 1);
    always_ff @(posedge clk) if (ce) priors_s2 <= priors[address_s1];
    isac_delay #(.WIDTH(BITS * KNOT_W), .DEPTH(2)) prior_line (.clk, .ce, .d(priors_s2), .q(priors_s4));

    logic [BITS-1:0] negative_s2;
    isac_delay #(.WIDTH(BITS), .DEPTH(isac_pkg::NARROW_LATENCY)) sign_line (.clk, .ce, .d(negative), .q(negative_s2));

    genvar m;
    generate
        for (m = 0; m < BITS; m++) begin : lane
            // Stages 1 and 2: round the LLR to a knot, so that one multiplier takes it.
            logic signed [KNOT_W-1:0] level_s2;
            logic unused_saturated_s2;
            isac_narrow #(.IN_W(RAW_W), .SHIFT(GAIN_FRAC), .OUT_W(KNOT_W), .SYMMETRIC(1)) narrow (
                .clk, .ce, .d(raw[m*RAW_W+:RAW_W]), .q(level_s2), .saturated(unused_saturated_s2));

            // Stage 3: how far it lies from its prior.
            wire signed [KNOT_W-1:0] prior_s2 = priors_s2[m*KNOT_W+:KNOT_W];
            wire signed [KNOT_W-1:0] llr_s2 = negative_s2[m] ? -level_s2 : level_s2;
            logic signed [EXCESS_W-1:0] excess_s3;
            always_ff @(posedge clk) if (ce) excess_s3 <= EXCESS_W'(llr_s2) - EXCESS_W'(prior_s2);

            // Stage 4: times the weight.
            logic signed [PRODUCT_W-1:0] product_s4;
            always_ff @(posedge clk) if (ce) product_s4 <= excess_s3 * $signed({1'b0, weight_s3});

            // Stage 5: plus the prior, with the point of a raw LLR.
            wire signed [KNOT_W-1:0] prior_s4 = priors_s4[m*KNOT_W+:KNOT_W];
            wire signed [RAW_W-1:0] sum_s4 = (RAW_W'(prior_s4) << WEIGHT_FRAC) + RAW_W'(product_s4);
            logic [RAW_W-1:0] scaled_s5;
            always_ff @(posedge clk) if (ce) scaled_s5 <= sum_s4 << (GAIN_FRAC - WEIGHT_FRAC);
            assign scaled[m*RAW_W+:RAW_W] = scaled_s5;
        end
    endgenerate
endmodule
`default_nettype wire
