// The demapper for profiles that differ in their labels: symbols -> LLRs, one symbol a clock. It takes 2 clocks more than
// the folded demapper of its most phase bits, or than the separable one if it has no other. See docs/blocks/demapper.md.
//
// Every symbol goes through each datapath that is there. Its bank then picks its raw LLRs from theirs. The lists of the
// tables hold those of the folded datapath first. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_mixed #(
    parameter int BITS = 2,            // bits in the longest label, and so LLRs in a beat
    parameter int IN_W = 10,           // bits of I, and of Q
    parameter int KNOT_W = 11,         // bits of a knot
    parameter int SHIFT = 10,          // low bits of a raw LLR that are rounded away
    parameter int LLR_W = 8,           // bits of an LLR
    parameter int BANKS = 2,           // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,          // bits of a bank's number
    parameter int SNR_W = 0,           // bits of the SNR code above it in tuser: 8, or 0 for none
    parameter int RUNGS = 1,           // sets of tables in each bank, of which the SNR chooses one
    parameter int FLAGS_W = 0,         // bits of tuser above those, which are passed on
    parameter int FOLDED_BITS = 1,     // raw LLRs of the folded datapath; 0 if there is none
    parameter int AMPLITUDE_BITS = 0,  // the first of those, which are for the ring; the rest are for the phase
    parameter int TANGENT_FRAC = 7,    // fractional bits of a tangent
    parameter int TANGENT_COUNT = 1,   // the most phase bits less 2, and at least 1
    parameter int SEPARABLE_BITS = 2,  // raw LLRs of the separable datapath; 0 if there is none
    parameter int AXES = 2,            // of that datapath: 2, or 1 if Q carries no bit
    parameter int I_BITS = 0,          // its amplitude bits of I
    parameter int TABLES = 4,          // of both datapaths
    // tan(pi / 2^p) for p = 3 and up; not used for one or two phase bits
    parameter logic [isac_pkg::ENTRY_W*TANGENT_COUNT-1:0] TANGENTS = '0,
    // For each table: its knots in one bank
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_KNOTS = {32'd9, 32'd9, 32'd9, 32'd9},
    // For each table: a coarse segment is 2^step codes long
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_STEPS = {32'd6, 32'd6, 32'd8, 32'd8},
    // For each table: a fine segment is 2^zoom times shorter
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_ZOOMS = '0,
    // For each table: the number of fine segments
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_FINE = '0,
    // For each table: low bits of the position in a segment that are ignored
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_DROPPED = '0,
    // For each bank: its phase bits, or 0 if it is the separable datapath's. A datapath's tables hold only its own banks
    parameter logic [isac_pkg::ENTRY_W*BANKS-1:0] BANK_PHASE_BITS = {32'd0, 32'd1},
    // For each bit of one bank after another: its raw LLR, with the folded ones first. One past the last gives 0
    parameter logic [isac_pkg::ENTRY_W*BANKS*BITS-1:0] BANK_SOURCES = {32'd2, 32'd1, 32'd3, 32'd0},
    // For each lane of the output: the bit that it takes
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_SOURCES = {32'd1, 32'd0},
    // For each lane of the output: 1 to negate it
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_NEGATED = '0,
    // The folder of the .mem files, with its last slash
    parameter ROM = "rom/"
) (
    input  wire  clk,
    input  wire  rst,
    // tdata: {Q, I}. tuser: {flags, SNR, bank}; past the last bank, the last is used
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [FLAGS_W+SNR_W+BANK_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tdata: the LLRs, lane 0 lowest. tuser: {flags, one of them saturated}
    output logic [BITS*LLR_W-1:0] m_axis_tdata,
    output logic [FLAGS_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int LABEL_BITS_W = isac_pkg::LABEL_BITS_W;
    localparam int RAW_W = 2 * KNOT_W;
    localparam int CHOICE_W = SNR_W + BANK_W;
    localparam int SOURCES = FOLDED_BITS + SEPARABLE_BITS;
    localparam int FOLDED_TABLES = TABLES - SEPARABLE_BITS;
    localparam int PHASE_BITS = FOLDED_BITS - AMPLITUDE_BITS;
    localparam int SEPARABLE_LATENCY = isac_pkg::separable_raw_latency(SNR_W);
    localparam int DATAPATH_LATENCY = FOLDED_BITS > 0 ? isac_pkg::folded_raw_latency(PHASE_BITS) : SEPARABLE_LATENCY;
    localparam int RAW_LATENCY = DATAPATH_LATENCY + 2;  // 2: the route ahead, and the choice behind

    generate
        if (FOLDED_BITS < 0 || SEPARABLE_BITS < 0 || SOURCES < BITS) begin : check_bits
            ERROR_FOLDED_BITS_and_SEPARABLE_BITS_must_together_reach_BITS stop ();
        end
    endgenerate

    // How many of the banks ahead of this one go through the folded datapath.
    function automatic int folded_ahead_of(input int bank);
        folded_ahead_of = 0;
        for (int b = 0; b < BANKS; b++) begin
            if (b < bank && BANK_PHASE_BITS[ENTRY_W*b+:ENTRY_W] != 0) folded_ahead_of = folded_ahead_of + 1;
        end
    endfunction

    // Bit p is 1 if some bank has p phase bits, and that is fewer than `most`.
    function automatic int shorter_than(input int most);
        int bits;
        shorter_than = 0;
        for (int b = 0; b < BANKS; b++) begin
            bits = BANK_PHASE_BITS[ENTRY_W*b+:ENTRY_W];
            if (bits != 0 && bits < most) shorter_than = shorter_than | (1 << bits);
        end
    endfunction

    localparam int FOLDED_BANKS = folded_ahead_of(BANKS);

    logic ce;
    assign s_axis_tready = ce && !rst;

    // ---- Stage 1: the bank's number within its datapath. The other datapath's result is not used.
    wire [BANK_W-1:0] inner_bank_of[0:BANKS-1];
    wire [LABEL_BITS_W-1:0] phase_bits_of[0:BANKS-1];
    genvar b;
    generate
        for (b = 0; b < BANKS; b++) begin : route
            localparam int BANK = b;
            localparam int AHEAD = folded_ahead_of(BANK);
            assign phase_bits_of[b] = BANK_PHASE_BITS[ENTRY_W*b+:LABEL_BITS_W];
            assign inner_bank_of[b] = BANK_W'(phase_bits_of[b] != 0 ? AHEAD : BANK - AHEAD);
        end
    endgenerate

    wire [BANK_W-1:0] bank_s0 = 32'(s_axis_tuser[0+:BANK_W]) < BANKS ? s_axis_tuser[0+:BANK_W] : BANK_W'(BANKS - 1);
    logic [2*IN_W-1:0] iq_s1;
    logic [CHOICE_W-1:0] choice_s1;
    logic [LABEL_BITS_W-1:0] phase_bits_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            iq_s1 <= s_axis_tdata;
            choice_s1 <= s_axis_tuser[0+:CHOICE_W];
            choice_s1[0+:BANK_W] <= inner_bank_of[bank_s0];
            phase_bits_s1 <= phase_bits_of[bank_s0];
        end
    end

    // ---- The datapaths. The separable one is quicker, and so starts later. The stages below count from their end.
    logic [SOURCES*RAW_W-1:0] offered_s0;
    logic [SOURCES-1:0] offered_negative_s0;
    generate
        if (FOLDED_BITS > 0) begin : with_rings
            localparam int LIST_W = ENTRY_W * FOLDED_TABLES;
            isac_demapper_folded_raw #(
                .BITS(FOLDED_BITS), .IN_W(IN_W), .KNOT_W(KNOT_W), .BANKS(FOLDED_BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W),
                .RUNGS(RUNGS), .AMPLITUDE_BITS(AMPLITUDE_BITS), .SHORTER(shorter_than(PHASE_BITS)),
                .TANGENT_FRAC(TANGENT_FRAC), .TANGENT_COUNT(TANGENT_COUNT), .TANGENTS(TANGENTS), .TABLES(FOLDED_TABLES),
                .TABLE_KNOTS(TABLE_KNOTS[0+:LIST_W]), .TABLE_STEPS(TABLE_STEPS[0+:LIST_W]),
                .TABLE_ZOOMS(TABLE_ZOOMS[0+:LIST_W]), .TABLE_FINE(TABLE_FINE[0+:LIST_W]),
                .TABLE_DROPPED(TABLE_DROPPED[0+:LIST_W]), .ROM(ROM)
            ) folded (
                .clk, .ce, .iq(iq_s1), .choice(choice_s1), .phase_bits(phase_bits_s1),
                .raw_s7(offered_s0[0+:FOLDED_BITS*RAW_W]), .negative_s7(offered_negative_s0[0+:FOLDED_BITS]));
        end else begin : without_rings
            wire unused = ^{phase_bits_s1, TANGENTS, TANGENT_FRAC};
        end

        if (SEPARABLE_BITS > 0) begin : with_grids
            localparam int AT = ENTRY_W * FOLDED_TABLES;
            localparam int LIST_W = ENTRY_W * SEPARABLE_BITS;
            logic [2*IN_W-1:0] iq;
            logic [CHOICE_W-1:0] choice;
            isac_delay #(.WIDTH(CHOICE_W + 2 * IN_W), .DEPTH(DATAPATH_LATENCY - SEPARABLE_LATENCY)) symbol_line (
                .clk, .ce, .d({choice_s1, iq_s1}), .q({choice, iq}));
            isac_demapper_separable_raw #(
                .BITS(SEPARABLE_BITS), .IN_W(IN_W), .KNOT_W(KNOT_W), .BANKS(BANKS - FOLDED_BANKS), .BANK_W(BANK_W),
                .SNR_W(SNR_W), .RUNGS(RUNGS), .AXES(AXES), .I_BITS(I_BITS), .TABLES(SEPARABLE_BITS),
                .TABLE_KNOTS(TABLE_KNOTS[AT+:LIST_W]), .TABLE_STEPS(TABLE_STEPS[AT+:LIST_W]),
                .TABLE_ZOOMS(TABLE_ZOOMS[AT+:LIST_W]), .TABLE_FINE(TABLE_FINE[AT+:LIST_W]),
                .TABLE_DROPPED(TABLE_DROPPED[AT+:LIST_W]), .ROM(ROM)
            ) separable (
                .clk, .ce, .iq, .choice, .raw_s7(offered_s0[FOLDED_BITS*RAW_W+:SEPARABLE_BITS*RAW_W]),
                .negative_s7(offered_negative_s0[FOLDED_BITS+:SEPARABLE_BITS]));
        end else begin : without_grids
            wire unused = ^{AXES, I_BITS};
        end
    endgenerate

    // ---- Stage 1 behind them: each bit takes the raw LLR that its bank names.
    // Bit b is 1 if bank b takes this raw LLR for this bit.
    function automatic logic [BANKS-1:0] takers(input int label_bit, input int source);
        for (int n = 0; n < BANKS; n++) takers[n] = BANK_SOURCES[ENTRY_W*(n*BITS+label_bit)+:ENTRY_W] == source;
    endfunction

    logic [BANK_W-1:0] early_bank;  // a clock ahead of the raw LLRs
    isac_delay #(.WIDTH(BANK_W), .DEPTH(DATAPATH_LATENCY)) bank_line (.clk, .ce, .d(bank_s0), .q(early_bank));

    logic [BITS*RAW_W-1:0] raw_s1;
    logic [BITS-1:0] negative_s1;
    genvar m;
    genvar s;
    generate
        for (m = 0; m < BITS; m++) begin : label_bit
            logic [SOURCES-1:0] takes_s0;
            for (s = 0; s < SOURCES; s++) begin : source
                localparam logic [BANKS-1:0] TAKERS = takers(m, s);
                wire takes = |(TAKERS & (BANKS'(1) << early_bank));
                isac_delay takes_line (.clk, .ce, .d(takes), .q(takes_s0[s]));
            end

            logic [RAW_W-1:0] taken_s0;
            always_comb begin
                taken_s0 = '0;
                for (int n = 0; n < SOURCES; n++) taken_s0 = taken_s0 | (offered_s0[n*RAW_W+:RAW_W] & {RAW_W{takes_s0[n]}});
            end
            wire is_negative_s0 = |(offered_negative_s0 & takes_s0);
            isac_delay #(.WIDTH(1 + RAW_W)) taken_line (
                .clk, .ce, .d({is_negative_s0, taken_s0}), .q({negative_s1[m], raw_s1[m*RAW_W+:RAW_W]}));
        end
    endgenerate

    // ---- Round, saturate and order the LLRs. With an SNR input, they are scaled first.
    isac_demapper_output #(
        .RAW_LATENCY(RAW_LATENCY), .BITS(BITS), .KNOT_W(KNOT_W), .SHIFT(SHIFT), .LLR_W(LLR_W),
        .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .FLAGS_W(FLAGS_W), .ROM(ROM),
        .LANE_SOURCES(LANE_SOURCES), .LANE_NEGATED(LANE_NEGATED)
    ) output_stage (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .raw(raw_s1), .negative(negative_s1),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
