// Which of a demapper's sets of tables serves a symbol. Latency LATENCY. See docs/blocks/snr_input.md.
//
// Without an SNR input that is the symbol's bank. With one, each bank has RUNGS sets, and a ROM gives the SNR's bin.
`default_nettype none
module isac_demapper_snr_bin #(
    parameter int LATENCY = 2,  // with an SNR input, at least isac_pkg::SNR_BIN_LATENCY
    parameter int BANKS = 1,    // past the last bank, the last is used
    parameter int BANK_W = 1,   // bits of a bank's number
    parameter int SNR_W = 0,    // bits of an SNR code: 8, or 0 for none
    parameter int RUNGS = 1,    // sets of tables in each bank
    parameter ROM = "rom/"      // the folder of demapper_snr_rung.mem
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [SNR_W+BANK_W-1:0] choice,            // {SNR code, bank}
    output logic [BANK_W+$clog2(RUNGS)-1:0] table_set  // bank RUNGS + SNR bin
);
    localparam int SET_W = BANK_W + $clog2(RUNGS);
    localparam int SNR_BIN_W = RUNGS > 1 ? $clog2(RUNGS) : 1;

    generate
        if (SNR_W != 0 && SNR_W != isac_pkg::SNR_CODE_W) begin : check_snr_w
            ERROR_SNR_W_must_be_0_or_8 stop ();
        end
        if (RUNGS < 1 || (SNR_W == 0 && RUNGS != 1)) begin : check_rungs
            ERROR_RUNGS_must_be_at_least_1_and_exactly_1_without_an_SNR_input stop ();
        end
        if (SNR_W > 0 && LATENCY < isac_pkg::SNR_BIN_LATENCY) begin : check_least_latency
            ERROR_LATENCY_must_be_at_least_2_with_an_SNR_input stop ();
        end
        if (isac_pkg::SNR_BIN_LATENCY != 2) begin : check_latency
            ERROR_SNR_BIN_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    wire [BANK_W-1:0] bank_s0 = choice[0+:BANK_W];

    generate
        if (SNR_W > 0) begin : with_snr
            logic [SNR_BIN_W-1:0] bin_of_code[0:2**SNR_W-1];
            initial $readmemh({ROM, "demapper_snr_rung.mem"}, bin_of_code);
`ifndef SYNTHESIS
            isac_rom_check #(.FILE({ROM, "demapper_snr_rung.mem"})) bin_of_code_check ();
`endif

            // Stage 1: the SNR's bin, and the bank's first set.
            wire [31:0] used_bank_s0 = BANKS > 1 && 32'(bank_s0) < BANKS ? 32'(bank_s0) : BANKS - 1;
            logic [SNR_BIN_W-1:0] snr_bin_s1;
            logic [SET_W-1:0] first_set_s1;
            always_ff @(posedge clk)
                if (ce) begin
                    snr_bin_s1 <= bin_of_code[choice[BANK_W+:SNR_W]];
                    first_set_s1 <= SET_W'(used_bank_s0 * RUNGS);
                end

            // Stage 2: their sum, which then waits for the symbol.
            logic [SET_W-1:0] table_set_s2;
            always_ff @(posedge clk) if (ce) table_set_s2 <= first_set_s1 + SET_W'(snr_bin_s1);
            isac_delay #(.WIDTH(SET_W), .DEPTH(LATENCY - isac_pkg::SNR_BIN_LATENCY)) set_line (
                .clk, .ce, .d(table_set_s2), .q(table_set));
        end else begin : without_snr
            wire unused = ^{BANKS, SNR_BIN_W, ROM};
            isac_delay #(.WIDTH(SET_W), .DEPTH(LATENCY)) bank_line (.clk, .ce, .d(bank_s0), .q(table_set));
        end
    endgenerate
endmodule
`default_nettype wire
