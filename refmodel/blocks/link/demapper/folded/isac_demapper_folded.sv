// The folded demapper for GPAS and PSK: symbols -> LLRs, one symbol a clock. See docs/blocks/demapper.md.
// Latency 3 P + 5 for P >= 3 phase bits, else 12.
// An SNR input adds 5 clocks.
//
// isac_demapper_folded_raw says what the tables are. In every list the first entry is lowest, and so written last.
`default_nettype none
module isac_demapper_folded #(
    parameter int BITS = 6,            // bits in a label, and so LLRs in a beat
    parameter int IN_W = 10,           // bits of I, and of Q
    parameter int KNOT_W = 11,         // bits of a knot
    parameter int SHIFT = 10,          // low bits of a raw LLR that are rounded away
    parameter int LLR_W = 8,           // bits of an LLR
    parameter int BANKS = 1,           // sets of tables, of which each symbol chooses one
    parameter int BANK_W = 1,          // bits of a bank's number
    parameter int SNR_W = 0,           // bits of the SNR code above it in tuser: 8, or 0 for none
    parameter int RUNGS = 1,           // sets of tables in each bank, of which the SNR chooses one
    parameter int FLAGS_W = 0,         // bits of tuser above those, which are passed on
    parameter int AMPLITUDE_BITS = 2,  // the first bits of a label, which choose the ring; the rest choose the phase
    parameter int TANGENT_FRAC = 7,    // fractional bits of a tangent
    parameter int TANGENT_COUNT = 2,   // P - 2, and at least 1
    parameter int TABLES = 8,          // amplitude, distance and gain tables in all
    // tan(pi / 2^p) for p = 3 .. P; not used for one or two phase bits
    parameter logic [isac_pkg::ENTRY_W*TANGENT_COUNT-1:0] TANGENTS = {32'd25, 32'd53},
    // For each table: its knots in one bank
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_KNOTS =
        {32'd13, 32'd13, 32'd13, 32'd13, 32'd13, 32'd13, 32'd24, 32'd24},
    // For each table: a coarse segment is 2^step codes long
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_STEPS =
        {32'd9, 32'd9, 32'd9, 32'd10, 32'd9, 32'd9, 32'd8, 32'd8},
    // For each table: a fine segment is 2^zoom times shorter
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_ZOOMS =
        {32'd3, 32'd3, 32'd3, 32'd6, 32'd4, 32'd4, 32'd3, 32'd3},
    // For each table: the number of fine segments
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_FINE =
        {32'd9, 32'd9, 32'd9, 32'd10, 32'd8, 32'd8, 32'd17, 32'd17},
    // For each table: low bits of the position in a segment that are ignored
    parameter logic [isac_pkg::ENTRY_W*TABLES-1:0] TABLE_DROPPED =
        {32'd6, 32'd6, 32'd6, 32'd0, 32'd0, 32'd0, 32'd4, 32'd4},
    // For each lane of the output: the raw LLR that it takes
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] LANE_SOURCES = {32'd5, 32'd4, 32'd3, 32'd2, 32'd1, 32'd0},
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
    localparam int RAW_LATENCY = isac_pkg::folded_raw_latency(BITS - AMPLITUDE_BITS);

    logic ce;
    assign s_axis_tready = ce && !rst;

    logic [BITS*2*KNOT_W-1:0] raw_s7;
    logic [BITS-1:0] negative_s7;
    isac_demapper_folded_raw #(
        .BITS(BITS), .IN_W(IN_W), .KNOT_W(KNOT_W), .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .RUNGS(RUNGS),
        .AMPLITUDE_BITS(AMPLITUDE_BITS), .TANGENT_FRAC(TANGENT_FRAC), .TANGENT_COUNT(TANGENT_COUNT),
        .TANGENTS(TANGENTS), .TABLES(TABLES),
        .TABLE_KNOTS(TABLE_KNOTS), .TABLE_STEPS(TABLE_STEPS), .TABLE_ZOOMS(TABLE_ZOOMS), .TABLE_FINE(TABLE_FINE),
        .TABLE_DROPPED(TABLE_DROPPED), .ROM(ROM)
    ) datapath (
        .clk, .ce, .iq(s_axis_tdata), .choice(s_axis_tuser[0+:SNR_W+BANK_W]), .phase_bits(isac_pkg::LABEL_BITS_W'(0)),
        .raw_s7, .negative_s7);

    // Stages 8 to 10: round, saturate and order the LLRs. With an SNR input, they are scaled first.
    isac_demapper_output #(
        .RAW_LATENCY(RAW_LATENCY), .BITS(BITS), .KNOT_W(KNOT_W), .SHIFT(SHIFT), .LLR_W(LLR_W),
        .BANKS(BANKS), .BANK_W(BANK_W), .SNR_W(SNR_W), .FLAGS_W(FLAGS_W), .ROM(ROM),
        .LANE_SOURCES(LANE_SOURCES), .LANE_NEGATED(LANE_NEGATED)
    ) output_stage (
        .clk, .rst, .ce, .valid(s_axis_tvalid), .last(s_axis_tlast), .user(s_axis_tuser),
        .raw(raw_s7), .negative(negative_s7),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);
endmodule
`default_nettype wire
