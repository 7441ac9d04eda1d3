// A ROM that gives two words a clock. Latency 1.
`default_nettype none
module isac_pair_rom #(
    parameter int WIDTH = 11,     // bits of a word
    parameter int DEPTH = 24,     // words
    parameter int IN_BLOCK = 0,   // 1: ask for block RAM; 0: leave the choice to the tool
    parameter FILE = "knots.mem"  // the words, in hex
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [$clog2(DEPTH)-1:0] address_a,
    input  wire  [$clog2(DEPTH)-1:0] address_b,
    output logic [WIDTH-1:0] word_a,
    output logic [WIDTH-1:0] word_b
);
    generate
        if (DEPTH < 2) begin : check_depth
            ERROR_DEPTH_must_be_at_least_2 stop ();
        end
        if (IN_BLOCK != 0 && IN_BLOCK != 1) begin : check_in_block
            ERROR_IN_BLOCK_must_be_0_or_1 stop ();
        end

        // No value of the attribute means "as you like" to every tool, so the memory is declared twice.
        if (IN_BLOCK != 0) begin : in_block
            // For Vivado, Quartus and Lattice. Quartus takes only a kind of block, and ignores one that a device lacks.
            (* rom_style = "block", romstyle = "M10K", syn_romstyle = "EBR" *)
            logic [WIDTH-1:0] words[0:DEPTH-1];
            initial $readmemh(FILE, words);
`ifndef SYNTHESIS
            isac_rom_check #(.FILE(FILE)) words_check ();
`endif
            always_ff @(posedge clk) if (ce) word_a <= words[address_a];
            always_ff @(posedge clk) if (ce) word_b <= words[address_b];
        end else begin : anywhere
            logic [WIDTH-1:0] words[0:DEPTH-1];
            initial $readmemh(FILE, words);
`ifndef SYNTHESIS
            isac_rom_check #(.FILE(FILE)) words_check ();
`endif
            always_ff @(posedge clk) if (ce) word_a <= words[address_a];
            always_ff @(posedge clk) if (ce) word_b <= words[address_b];
        end
    endgenerate
endmodule
`default_nettype wire
