// Splits a power into its length in bits and the bits behind its leading one, and takes its logarithm from those.
// Latency 2 for `length` and `mantissa`, and 4 for `level`. See docs/blocks/channel_inverter.md.
`default_nettype none
module isac_channel_inverter_level #(
    parameter int POWER_W = 36,    // bits of the power
    parameter int LENGTH_W = 6,    // bits of its length
    parameter int MANTISSA_W = 9,  // bits that are kept behind the leading one
    parameter int LEVEL_W = 16,    // bits of the level
    parameter ROM = "rom/"         // the folder of channel_inverter_logarithm.mem
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [POWER_W-1:0] power,        // unsigned
    output logic [LENGTH_W-1:0] length,      // up to its leading one; 0 for a power of 0
    output logic [MANTISSA_W-1:0] mantissa,  // rounded down
    output logic [LEVEL_W-1:0] level         // its logarithm plus a constant, in 64ths of an SNR code
);
    localparam int ADDRESS_W = 6;     // the highest bits of the mantissa, which address the logarithms
    localparam int LOGARITHM_W = 10;
    localparam int OCTAVE = 771;      // a factor of 2: 10 log10(2) dB, at 4 codes a dB

    generate
        if (POWER_W <= MANTISSA_W || MANTISSA_W < ADDRESS_W) begin : check_mantissa_w
            ERROR_MANTISSA_W_must_be_6_to_POWER_W_minus_1 stop ();
        end
        if (2 ** LENGTH_W <= POWER_W || LEVEL_W != LENGTH_W + LOGARITHM_W) begin : check_level_w
            ERROR_LENGTH_W_must_hold_POWER_W_and_LEVEL_W_must_be_10_more stop ();
        end
    endgenerate

    logic [LOGARITHM_W-1:0] logarithms[0:2**ADDRESS_W-1];
    initial $readmemh({ROM, "channel_inverter_logarithm.mem"}, logarithms);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "channel_inverter_logarithm.mem"})) logarithms_check ();
`endif

    // Stages 1 and 2: find the leading one, and take the bits behind it.
    isac_log_code #(.POWER_W(POWER_W), .LENGTH_W(LENGTH_W), .MANTISSA_W(MANTISSA_W)) split (
        .clk, .ce, .power, .code({length, mantissa})
    );

    // Stage 3: the whole octaves, and the rest.
    logic unused_sign;
    logic [LEVEL_W-1:0] octaves_s2;
    isac_shift_add #(.WIDTH(LENGTH_W + 1), .BITS(LOGARITHM_W)) multiply (
        .x({1'b0, length}), .factor(LOGARITHM_W'(OCTAVE)), .y({unused_sign, octaves_s2}));
    logic [LEVEL_W-1:0] octaves_s3;
    logic [LOGARITHM_W-1:0] logarithm_s3;
    always_ff @(posedge clk)
        if (ce) begin
            octaves_s3 <= octaves_s2;
            logarithm_s3 <= logarithms[mantissa[MANTISSA_W-1-:ADDRESS_W]];
        end

    // Stage 4: their sum.
    always_ff @(posedge clk) if (ce) level <= octaves_s3 + LEVEL_W'(logarithm_s3);
endmodule
`default_nettype wire
