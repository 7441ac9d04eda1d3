// One stage of the FFT, over blocks of LENGTH beats: an exact butterfly, a twiddle, and one rounding.
// The butterfly has radix 4, made of two of radix 2; a block of two beats has radix 2. See docs/blocks/fft.md.
//
// The results leave in bit-reversed order: the quarters of a block are the branches 0, 2, 1, 3.
// The latency is that of the butterflies, and then 5 clocks, or 1 in the last stage, which has no twiddle.
// A stage that saturates takes one more.
`default_nettype none
module isac_fft_stage #(
    parameter int LENGTH = 16,                // beats in a block; a power of two
    parameter int IN_W = 16,                  // bits of I, and of Q, at the input
    parameter int SHIFT = 0,                  // bits dropped, besides the twiddle's fractional bits
    parameter int OUT_W = 19,                 // the result saturates to this many bits
    parameter int SATURATES = 1,              // 0: every result is known to fit
    parameter int TWIDDLE_W = 18,             // bits of a twiddle's I, and of its Q
    parameter int DSP_W = 18,                 // bits of a multiplier's wider input
    parameter FILE = "fft_quarter_wave0.mem"  // for isac_fft_twiddle; not read if LENGTH is 2 or 4
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  in_valid,                          // a beat comes in
    input  wire  [isac_pkg::FLAG_W-1:0] in_flags,   // its flags
    input  wire  [2*IN_W-1:0] in_data,              // {Q, I}
    output logic out_valid,                         // a beat goes out
    output logic [isac_pkg::FLAG_W-1:0] out_flags,  // the flags that came in, and SATURATED
    output logic [2*OUT_W-1:0] out_data             // {Q, I}
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int RADIX = LENGTH > 2 ? 4 : 2;
    localparam int BUTTERFLY_W = IN_W + $clog2(RADIX);
    localparam logic TWIDDLED = LENGTH > RADIX;

    localparam int TWIDDLE_FRAC = TWIDDLE_W - 2;  // a sign and a whole bit, so that 1 is exact
    localparam int EXACT_W = TWIDDLED ? BUTTERFLY_W + TWIDDLE_W + 1 : BUTTERFLY_W;
    localparam int DROPPED = TWIDDLED ? TWIDDLE_FRAC + SHIFT : SHIFT;

    localparam int TWIDDLE_LATENCY = TWIDDLED ? isac_pkg::FFT_PRODUCT_LATENCY : 0;
    localparam int RESULT_LATENCY = SATURATES != 0 ? isac_pkg::COMPLEX_NARROW_LATENCY : isac_pkg::ROUND_LATENCY;
    localparam int LATENCY = TWIDDLE_LATENCY + RESULT_LATENCY;  // from the butterfly's output

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (LENGTH < 2 || LENGTH != 1 << $clog2(LENGTH)) begin : check_length
            ERROR_LENGTH_must_be_a_power_of_two_and_at_least_2 stop ();
        end
        if (SHIFT < 0) begin : check_shift
            ERROR_SHIFT_must_not_be_negative stop ();
        end
        if (TWIDDLE_W < 3) begin : check_twiddle_w
            ERROR_TWIDDLE_W_must_hold_a_sign_a_whole_bit_and_a_fraction stop ();
        end
    endgenerate

    // ---- The butterfly. With radix 4, `half` lies between its two parts. Its output is stage 0 of what follows.
    logic half_valid;
    logic [FLAG_W-1:0] half_flags;
    logic [2*(IN_W+1)-1:0] half;
    isac_fft_butterfly #(.WIDTH(IN_W), .HALF(LENGTH / 2)) outer (
        .clk, .rst, .ce,
        .in_valid, .in_flags, .in_data,
        .out_valid(half_valid), .out_flags(half_flags), .out_data(half)
    );

    logic valid_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic [2*BUTTERFLY_W-1:0] butterfly_s0;
    generate
        if (RADIX == 4) begin : radix4
            // It turns only the outer butterfly's differences. None is the most negative code, so each can be negated.
            isac_fft_butterfly #(.WIDTH(IN_W + 1), .HALF(LENGTH / 4), .TURN(1)) inner (
                .clk, .rst, .ce,
                .in_valid(half_valid), .in_flags(half_flags), .in_data(half),
                .out_valid(valid_s0), .out_flags(flags_s0), .out_data(butterfly_s0)
            );
        end else begin : radix2
            assign valid_s0 = half_valid;
            assign flags_s0 = half_flags;
            assign butterfly_s0 = half;
        end
    endgenerate

    // ---- Stages 1 to 4, but for the last stage: the exact product with the twiddle
    logic [2*EXACT_W-1:0] exact;
    generate
        if (TWIDDLED) begin : twiddled
            logic [2*TWIDDLE_W-1:0] twiddle_s0;
            isac_fft_twiddle #(.LENGTH(LENGTH), .TWIDDLE_W(TWIDDLE_W), .FILE(FILE)) twiddles (
                .clk, .rst, .ce(ce && valid_s0), .twiddle(twiddle_s0)
            );

            logic [2*EXACT_W-1:0] product_s4;
            isac_fft_product #(.A_W(BUTTERFLY_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W)) multiply (
                .clk, .ce, .a(butterfly_s0), .twiddle(twiddle_s0), .p(product_s4)
            );
            assign exact = product_s4;
        end else begin : plain
            wire unused = ^{FILE, DSP_W};
            assign exact = butterfly_s0;
        end
    endgenerate

    // ---- The last stages: round, and saturate if a result may not fit
    logic [2*OUT_W-1:0] result;
    logic saturated;
    generate
        if (SATURATES != 0) begin : saturating
            isac_complex_narrow #(.IN_W(EXACT_W), .SHIFT(DROPPED), .OUT_W(OUT_W)) narrow (
                .clk, .ce, .d(exact), .q(result), .saturated
            );
        end else begin : fitting
            isac_round #(.IN_W(EXACT_W), .SHIFT(DROPPED), .OUT_W(OUT_W)) round_i (
                .clk, .ce, .d(exact[0+:EXACT_W]), .q(result[0+:OUT_W])
            );
            isac_round #(.IN_W(EXACT_W), .SHIFT(DROPPED), .OUT_W(OUT_W)) round_q (
                .clk, .ce, .d(exact[EXACT_W+:EXACT_W]), .q(result[OUT_W+:OUT_W])
            );
            assign saturated = 1'b0;
        end
    endgenerate

    // ---- The output
    logic [FLAG_W-1:0] passed_flags;
    isac_valid #(.DEPTH(LATENCY)) valid_line (.clk, .rst, .ce, .d(valid_s0), .q(out_valid));
    isac_delay #(.WIDTH(FLAG_W), .DEPTH(LATENCY)) flags_line (.clk, .ce, .d(flags_s0), .q(passed_flags));
    assign out_flags = passed_flags | (saturated ? isac_pkg::SATURATED : '0);
    assign out_data = result;
endmodule
`default_nettype wire
