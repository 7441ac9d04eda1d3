// Gives one OFDM symbol of labels after another, with no gap: of data if a whole one is waiting, and otherwise idle.
//
// An idle symbol has pseudo-random labels with the distribution of its profile, so the radar goes on working.
// After one, data waits for one symbol more than it must. That lead absorbs the pauses of all that comes before.
`default_nettype none
module isac_node_symbols #(
    parameter int BITS = 6,           // of the longest label
    parameter int SHAPED_W = 2,       // the most that the matchers choose in any profile; 0 for none
    parameter int UNIFORM_W = 4,      // the most of the others
    parameter int SUBCARRIERS = 792,  // labels in an OFDM symbol
    parameter int DEPTH = 4096,       // labels that can wait; a power of two, and at least SUBCARRIERS
    parameter int PROFILES = 1,       // operating points
    parameter int PROFILE_W = 1,      // bits of a profile's number
    // A list: how many of those each profile has
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] UNIFORM_BITS = 32'd4,
    // A list: for each bit of the real label, from the highest, which bit of the standard label it is
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] ORDER = {32'd5, 32'd4, 32'd3, 32'd2, 32'd1, 32'd0},
    // Likewise, 1 where it is inverted
    parameter logic [isac_pkg::ENTRY_W*BITS-1:0] INVERT = '0,
    parameter ROM = "rom/"            // the folder of node_idle.mem
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [PROFILE_W-1:0] idle_profile,  // it is read once for each symbol
    // Standard labels
    input  wire  [BITS-1:0] in_label,
    input  wire  [PROFILE_W-1:0] in_profile,
    input  wire  in_valid,
    output logic in_ready,
    // Real labels. tuser is {is idle, profile}
    output logic [BITS-1:0] m_axis_tdata,
    output logic [PROFILE_W:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int DRAW_W = 10;  // random bits that choose the shaped ones
    localparam int WHOLE_W = $clog2(DEPTH / SUBCARRIERS + 3);

    logic ce;

    // ---- The labels that wait
    logic is_data_s0;
    logic [BITS-1:0] label_s0;
    logic [PROFILE_W-1:0] profile_s0;
    logic unused_valid;
    logic [$clog2(DEPTH):0] unused_level;
    isac_fifo #(.WIDTH(PROFILE_W + BITS), .DEPTH(DEPTH)) fifo (
        .clk, .rst, .in_data({in_profile, in_label}), .in_valid, .in_ready,
        .out_data({profile_s0, label_s0}), .out_valid(unused_valid), .out_ready(ce && is_data_s0), .level(unused_level)
    );

    logic wrote;
    logic ends_symbol_in;
    logic last_s0;
    isac_valid #(.DEPTH(1)) wrote_line (.clk, .rst, .ce(1'b1), .d(in_valid && in_ready), .q(wrote));
    isac_count #(.COUNT(SUBCARRIERS)) in_place (.clk, .rst, .ce(wrote), .is_last(ends_symbol_in));
    isac_count #(.COUNT(SUBCARRIERS)) out_place (.clk, .rst, .ce, .is_last(last_s0));

    // ---- Stage 0: what each symbol is, chosen at the end of the one before
    logic [WHOLE_W-1:0] whole_symbols;  // that wait, and are not yet chosen
    logic had_one;                      // at the last choice
    logic [PROFILE_W-1:0] idle_profile_s0;
    logic is_first_ever_s0;
    wire has_one = whole_symbols != 0;
    wire chooses = ce && last_s0;
    wire gains = wrote && ends_symbol_in;
    wire spends = chooses && has_one && had_one;

    always_ff @(posedge clk) begin
        if (rst) whole_symbols <= '0;
        else if (gains != spends) whole_symbols <= gains ? whole_symbols + 1'b1 : whole_symbols - 1'b1;
    end

    always_ff @(posedge clk) begin
        if (rst) {had_one, is_data_s0} <= '0;
        else if (chooses) {had_one, is_data_s0} <= {has_one, has_one && had_one};
        if (rst || chooses) idle_profile_s0 <= idle_profile;
        is_first_ever_s0 <= rst;
    end

    // The bits move on with every label, whether or not it is idle.
    logic [DRAW_W+UNIFORM_W-1:0] random_s0;
    isac_prbs #(.BITS(DRAW_W + UNIFORM_W)) prbs (
        .clk, .ce, .restarts(is_first_ever_s0), .number(1'b0), .seed(16'b0), .bits(random_s0)
    );

    // ---- Stages 1 and 2: an idle label
    logic [BITS-1:0] drawn_s1;
    logic [UNIFORM_W-1:0] uniform_s1;
    logic [PROFILE_W-1:0] idle_profile_s1;
    isac_delay #(.WIDTH(PROFILE_W + UNIFORM_W)) uniform_line (
        .clk, .ce, .d({idle_profile_s0, random_s0[DRAW_W+:UNIFORM_W]}), .q({idle_profile_s1, uniform_s1})
    );

    function automatic logic [BITS-1:0] joined(input logic [BITS-1:0] high, input logic [BITS-1:0] low, input int low_bits);
        joined = (high << low_bits) | (low & ~({BITS{1'b1}} << low_bits));
    endfunction

    logic [BITS-1:0] idle_s1;
    logic [BITS-1:0] idle_s2;
    always_comb begin
        idle_s1 = '0;
        for (int p = 0; p < PROFILES; p++) begin
            if (p == 0 || idle_profile_s1 == PROFILE_W'(p)) begin
                idle_s1 = joined(drawn_s1, BITS'(uniform_s1), UNIFORM_BITS[ENTRY_W*p+:ENTRY_W]);
            end
        end
    end
    isac_delay #(.WIDTH(BITS)) idle_line (.clk, .ce, .d(idle_s1), .q(idle_s2));

    generate
        if (SHAPED_W > 0) begin : shaped
            localparam int WORDS = PROFILES << DRAW_W;
            logic [SHAPED_W-1:0] draws[0:WORDS-1];
            initial $readmemh({ROM, "node_idle.mem"}, draws);
`ifndef SYNTHESIS
            isac_rom_check #(.FILE({ROM, "node_idle.mem"})) draws_check ();
`endif

            wire [$clog2(WORDS)-1:0] address_s0 = ($clog2(WORDS))'({idle_profile_s0, random_s0[0+:DRAW_W]});
            logic [SHAPED_W-1:0] word_s1;
            always_ff @(posedge clk) if (ce) word_s1 <= draws[address_s0];
            assign drawn_s1 = BITS'(word_s1);
        end else begin : uniform
            wire unused = ^{ROM, random_s0[0+:DRAW_W]};
            assign drawn_s1 = '0;
        end
    endgenerate

    // ---- The output: either label, with its bits where the mapper has them
    logic is_data_s2;
    logic [BITS-1:0] label_s2;
    isac_delay #(.WIDTH(1 + BITS), .DEPTH(2)) label_line (.clk, .ce, .d({is_data_s0, label_s0}), .q({is_data_s2, label_s2}));
    wire [BITS-1:0] standard_s2 = is_data_s2 ? label_s2 : idle_s2;

    logic [BITS-1:0] real_s2;
    genvar b;
    generate
        for (b = 0; b < BITS; b++) begin : label_bit
            localparam int SOURCE = ORDER[ENTRY_W*b+:ENTRY_W];
            assign real_s2[BITS-1-b] = standard_s2[BITS-1-SOURCE] ^ INVERT[ENTRY_W*b];
        end
    endgenerate

    isac_pipe #(.LATENCY(2), .WIDTH(BITS), .USER_W(1 + PROFILE_W)) pipe (
        .clk, .rst, .ce, .valid(1'b1), .last(last_s0), .user({!is_data_s0, is_data_s0 ? profile_s0 : idle_profile_s0}),
        .result(real_s2), .raised((1 + PROFILE_W)'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
