// The twiddles of one stage of the FFT, in the order in which its beats leave the butterfly, from a quarter of a wave.
//
// A twiddle is exp(-2 pi j exponent / LENGTH), where the exponent is the branch times the place. Each further quarter of
// LENGTH in the exponent multiplies it by -j, so the ROM holds the first quarter alone.
//
// The pipeline moves on with each beat, and runs ahead: it fills itself in the first 3 clocks after a reset.
`default_nettype none
module isac_fft_twiddle #(
    parameter int LENGTH = 16,                // beats in a block; a power of two from 8
    parameter int TWIDDLE_W = 18,             // bits of a twiddle's I, and of its Q
    parameter FILE = "fft_quarter_wave0.mem"  // the twiddles of the exponents below LENGTH / 4, as {Q, I}
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,                        // a beat takes its twiddle
    output logic [2*TWIDDLE_W-1:0] twiddle  // that of the present beat, as {Q, I}
);
    localparam int INDEX_W = $clog2(LENGTH);
    localparam int PLACE_W = INDEX_W - 2;
    localparam int ROM_LATENCY = 2;
    localparam int LATENCY = ROM_LATENCY + 1;

    generate
        if (LENGTH < 8 || LENGTH != 1 << INDEX_W) begin : check_length
            ERROR_LENGTH_must_be_a_power_of_two_and_at_least_8 stop ();
        end
    endgenerate

    logic is_full;
    isac_valid #(.DEPTH(LATENCY)) fill_line (.clk, .rst, .ce(1'b1), .d(1'b1), .q(is_full));
    wire step = ce || !is_full;

    // ---- Stage 0: the exponent. The quarters of a block are the branches 0, 2, 1, 3.
    logic [INDEX_W-1:0] index_s0;
    logic [INDEX_W-1:0] exponent_s0;
    wire [1:0] branch_s0 = {index_s0[PLACE_W], index_s0[PLACE_W+1]};
    wire ends_branch_s0 = &index_s0[0+:PLACE_W];

    always_ff @(posedge clk) begin
        if (rst) begin
            index_s0 <= '0;
            exponent_s0 <= '0;
        end else if (step) begin
            index_s0 <= index_s0 + 1'b1;
            exponent_s0 <= ends_branch_s0 ? '0 : exponent_s0 + INDEX_W'(branch_s0);
        end
    end

    // ---- Stages 1 and 2: the ROM, and a register behind it
    logic [2*TWIDDLE_W-1:0] quarter_wave[0:LENGTH/4-1];
    initial $readmemh(FILE, quarter_wave);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE(FILE)) quarter_wave_check ();
`endif

    logic [2*TWIDDLE_W-1:0] word_s1;
    logic [2*TWIDDLE_W-1:0] word_s2;
    always_ff @(posedge clk) if (step) word_s1 <= quarter_wave[exponent_s0[0+:PLACE_W]];
    always_ff @(posedge clk) if (step) word_s2 <= word_s1;

    logic [1:0] quadrant_s2;
    isac_delay #(.WIDTH(2), .DEPTH(ROM_LATENCY)) quadrant_line (
        .clk, .ce(step), .d(exponent_s0[PLACE_W+:2]), .q(quadrant_s2)
    );

    // ---- Stage 3: (I, Q) becomes (Q, -I) in the second quadrant, and (-I, -Q) in the third. None reaches the fourth.
    wire in_second_s2 = quadrant_s2[0];
    wire in_third_s2 = quadrant_s2[1];
    wire [TWIDDLE_W-1:0] word_i_s2 = word_s2[0+:TWIDDLE_W];
    wire [TWIDDLE_W-1:0] word_q_s2 = word_s2[TWIDDLE_W+:TWIDDLE_W];

    function automatic logic [TWIDDLE_W-1:0] negated_if(input logic negates, input logic [TWIDDLE_W-1:0] part);
        negated_if = (negates ? ~part : part) + TWIDDLE_W'(negates);
    endfunction

    always_ff @(posedge clk) begin
        if (step) begin
            twiddle[0+:TWIDDLE_W] <= negated_if(in_third_s2, in_second_s2 ? word_q_s2 : word_i_s2);
            twiddle[TWIDDLE_W+:TWIDDLE_W] <= negated_if(in_second_s2 || in_third_s2, in_second_s2 ? word_i_s2 : word_q_s2);
        end
    end
endmodule
`default_nettype wire
