// A ROM of a table matcher or dematcher, with a register behind it. Latency 2.
`default_nettype none
module isac_table_rom #(
    parameter int WIDTH = 12,                 // bits in a word
    parameter int DEPTH = 4096,               // words
    parameter FILE = "rom/matcher_words.mem"  // the path of their file
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [(DEPTH > 1 ? $clog2(DEPTH) : 1)-1:0] address,
    output logic [WIDTH-1:0] word
);
    generate
        if (WIDTH < 1 || DEPTH < 1) begin : check_size
            ERROR_WIDTH_and_DEPTH_must_be_at_least_1 stop ();
        end
    endgenerate

    logic [WIDTH-1:0] words[0:DEPTH-1];
    initial $readmemh(FILE, words);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE(FILE)) words_check ();
`endif

    logic [WIDTH-1:0] read_s1;
    always_ff @(posedge clk) if (ce) read_s1 <= words[address];
    always_ff @(posedge clk) if (ce) word <= read_s1;
endmodule
`default_nettype wire
