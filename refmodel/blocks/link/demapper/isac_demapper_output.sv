// The last three stages of every demapper: rounds, saturates and orders the LLRs, and makes a stream of them.
// Latency 3 from `raw`, and so RAW_LATENCY + 3 from `valid`. With an SNR input, isac_demapper_scale comes ahead of them.
`default_nettype none
module isac_demapper_output #(
    parameter int RAW_LATENCY = 7,  // of the datapath ahead, from `valid` to `raw`
    parameter int BITS = 2,         // bits in a label, and so LLRs in a beat
    parameter int KNOT_W = 11,      // bits of a knot; a raw LLR has twice as many
    parameter int SHIFT = 10,       // low bits of a raw LLR that are rounded away
    parameter int LLR_W = 8,        // bits of an LLR, which saturates symmetrically
    parameter int BANKS = 1,        // the demapper's
    parameter int BANK_W = 1,       // bits of `user` that hold the bank, which ends here
    parameter int SNR_W = 0,        // bits above those that hold the SNR code, which ends here too; 0 for none
    parameter int FLAGS_W = 0,      // bits above those, which are passed on
    // For each lane of the output: the raw LLR that it takes
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_SOURCES = {32'd1, 32'd0},
    // For each lane of the output: 1 to negate it
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_NEGATED = '0,
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  rst,
    output logic ce,
    input  wire  valid,                            // a symbol enters the datapath
    input  wire  last,                             // with `valid`: its tlast
    input  wire  [FLAGS_W+SNR_W+BANK_W-1:0] user,  // and its tuser
    input  wire  [BITS*2*KNOT_W-1:0] raw,          // its raw LLRs, signed, the first lowest
    input  wire  [BITS-1:0] negative,              // with `raw`: this one is still to be negated
    // tdata: the LLRs, lane 0 lowest. tuser: {flags, one of them saturated}
    output logic [BITS*LLR_W-1:0] m_axis_tdata,
    output logic [FLAGS_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int USER_W = FLAGS_W + 1;
    localparam int RAW_W = 2 * KNOT_W;
    localparam int CHOICE_W = SNR_W + BANK_W;
    localparam int SCALED_LATENCY = RAW_LATENCY + (SNR_W > 0 ? isac_pkg::DEMAPPER_SCALE_LATENCY : 0);
    localparam int LLR_LATENCY = SCALED_LATENCY + isac_pkg::NARROW_LATENCY;

    generate
        if (BITS < 1) begin : check_bits
            ERROR_BITS_must_be_at_least_1 stop ();
        end
        if (LLR_W < 2) begin : check_llr_w
            ERROR_LLR_W_must_be_at_least_2 stop ();
        end
        if (FLAGS_W < 0) begin : check_flags_w
            ERROR_FLAGS_W_must_not_be_negative stop ();
        end
    endgenerate

    // Stage 0: the LLRs for the symbol's own SNR.
    logic [BITS*RAW_W-1:0] scaled_s0;
    logic [BITS-1:0] negative_s0;
    generate
        if (SNR_W > 0) begin : with_snr
            logic [CHOICE_W-1:0] choice;
            isac_delay #(.WIDTH(CHOICE_W), .DEPTH(RAW_LATENCY)) choice_line (
                .clk, .ce, .d(user[0+:CHOICE_W]), .q(choice));
            isac_demapper_scale #(.BITS(BITS), .KNOT_W(KNOT_W), .BANKS(BANKS), .BANK_W(BANK_W), .ROM(ROM)) scale (
                .clk, .ce, .raw, .negative, .bank(choice[0+:BANK_W]), .snr(choice[BANK_W+:SNR_W]), .scaled(scaled_s0));
            assign negative_s0 = '0;
        end else begin : without_snr
            wire unused = ^{user[0+:CHOICE_W], BANKS, ROM};
            assign scaled_s0 = raw;
            assign negative_s0 = negative;
        end
    endgenerate

    // Stages 1 and 2: round and saturate. Both are symmetric, so the sign can wait until the word is short.
    logic [BITS-1:0] negative_s2;
    isac_delay #(.WIDTH(BITS), .DEPTH(isac_pkg::NARROW_LATENCY)) sign_line (
        .clk, .ce, .d(negative_s0), .q(negative_s2));

    logic [BITS*LLR_W-1:0] llrs_s2;
    logic [BITS-1:0] saturated_s2;
    genvar m;
    genvar earlier;
    generate
        for (m = 0; m < BITS; m++) begin : lane
            localparam int SOURCE = LANE_SOURCES[ENTRY_W*m+:ENTRY_W];
            localparam int NEGATED = LANE_NEGATED[ENTRY_W*m+:ENTRY_W];
            if (SOURCE < 0 || SOURCE >= BITS) begin : check_source
                ERROR_LANE_SOURCES_must_be_0_to_BITS_minus_1 stop ();
            end
            for (earlier = 0; earlier < m; earlier++) begin : against
                if (LANE_SOURCES[ENTRY_W*earlier+:ENTRY_W] == SOURCE) begin : check_repeat
                    ERROR_LANE_SOURCES_must_all_differ stop ();
                end
            end
            if (NEGATED != 0 && NEGATED != 1) begin : check_negated
                ERROR_LANE_NEGATED_must_be_0_or_1 stop ();
            end

            logic signed [LLR_W-1:0] rounded_s2;
            isac_narrow #(.IN_W(RAW_W), .SHIFT(SHIFT), .OUT_W(LLR_W), .SYMMETRIC(1)) narrow (
                .clk, .ce, .d(scaled_s0[SOURCE*RAW_W+:RAW_W]), .q(rounded_s2), .saturated(saturated_s2[m]));
            wire negate_s2 = negative_s2[SOURCE] != (NEGATED == 1);
            wire signed [LLR_W-1:0] llr_s2 = negate_s2 ? -rounded_s2 : rounded_s2;
            assign llrs_s2[m*LLR_W+:LLR_W] = llr_s2;
        end
    endgenerate

    // The flags move from above the bank and the SNR to above the bit that tells of saturation.
    logic [USER_W-1:0] passed;
    generate
        if (FLAGS_W > 0) begin : with_flags
            assign passed = {user[CHOICE_W+:FLAGS_W], 1'b0};
        end else begin : without_flags
            assign passed = 1'b0;
        end
    endgenerate

    // Stage 3: the output register.
    isac_pipe #(.LATENCY(LLR_LATENCY), .WIDTH(BITS * LLR_W), .USER_W(USER_W)) pipe (
        .clk, .rst, .ce, .valid, .last, .user(passed), .result(llrs_s2), .raised(USER_W'(|saturated_s2)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
