// The Doppler filter: the range profiles of SIZE symbols -> the power at each range and velocity.
// See docs/blocks/doppler.md.
//
//     framer -> saturate -> corner turn -> less the mean, times the window -> inverse FFT -> I^2 + Q^2 -> pipe
//
// A frame is a whole map. It comes in a symbol at a time, and leaves a range bin at a time.
`default_nettype none
module isac_doppler #(
    // The parameters of isac_fft, where they are explained in full.
    parameter int SIZE = 64,          // M, the symbols in a map
    parameter int STAGES = 3,         // the FFT's stages
    parameter int IN_W = 21,          // bits of I, and of Q, into the FFT
    parameter int FFT_W = 28,         // bits of I, and of Q, out of the FFT
    parameter int TWIDDLE_W = 18,     // bits of each part of a twiddle
    parameter int DSP_W = 18,         // bits of a multiplier's wider input
    parameter int SATURATES = 1,      // 0: no stage can overflow
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] WIDTHS = {32'd28, 32'd26, 32'd24},  // bits after each stage
    parameter logic [isac_pkg::ENTRY_W*STAGES-1:0] SHIFTS = '0,                        // bits that each stage drops
    parameter ROM = "rom/",           // the folder of the .mem files, whose names start with doppler_
    // This module's own.
    parameter int COLUMNS = 40,       // range bins in a profile
    parameter int ROW_BORDER = 11,    // velocities that are repeated at each end of a column, at most SIZE / 2
    parameter int PROFILE_W = 24,     // bits of a profile's I, and of its Q
    parameter int STORED_W = 20,      // they saturate to this many in the memory
    parameter int REMOVE_STATIC = 1,  // 1: subtract each range bin's mean
    parameter int WEIGHT_FRAC = 22,   // fractional bits of the window's weights
    parameter int TAPER_SHIFT = 19,   // bits dropped from the product with a weight
    parameter int POWER_SHIFT = 0,    // bits dropped from I^2 + Q^2
    parameter int POWER_W = 48        // the power is unsigned, and saturates to this many bits
) (
    input  wire  clk,
    input  wire  rst,
    // tdata is {Q, I}. tuser is the map's flags; those that come in are passed on, and all leave with tlast.
    input  wire  [2*PROFILE_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // The power in each cell
    output logic [POWER_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int ROWS = SIZE + 2 * ROW_BORDER;

    generate
        if (SATURATES != 0 && SATURATES != 1) begin : check_saturates
            ERROR_SATURATES_must_be_0_or_1 stop ();
        end
        if (ROW_BORDER < 0 || ROWS > 2 * SIZE) begin : check_row_border
            ERROR_ROW_BORDER_must_be_0_to_half_of_SIZE stop ();
        end
        if (REMOVE_STATIC != 0 && REMOVE_STATIC != 1) begin : check_remove_static
            ERROR_REMOVE_STATIC_must_be_0_or_1 stop ();
        end
    endgenerate

    // ======== The input: frames of exactly one map, in the words that are stored
    logic in_ce;
    logic [2*PROFILE_W-1:0] profile_s0;
    logic [FLAG_W-1:0] in_flags_s0;
    logic in_last_s0;
    logic in_valid_s0;
    isac_framer #(.WIDTH(2 * PROFILE_W), .SIZE(SIZE * COLUMNS)) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(profile_s0), .flags(in_flags_s0), .last(in_last_s0), .valid(in_valid_s0), .ready(in_ce)
    );

    logic [2*STORED_W-1:0] stored_s2;
    logic stored_saturated_s2;
    isac_complex_narrow #(.IN_W(PROFILE_W), .SHIFT(0), .OUT_W(STORED_W)) saturate (
        .clk, .ce(in_ce), .d(profile_s0), .q(stored_s2), .saturated(stored_saturated_s2)
    );

    wire [FLAG_W-1:0] stored_raised_s2 = stored_saturated_s2 ? isac_pkg::SATURATED : '0;
    logic [2*STORED_W-1:0] rows_tdata;
    logic [FLAG_W-1:0] rows_tuser;
    logic unused_rows_tlast;
    logic rows_tvalid;
    logic rows_tready;
    isac_pipe #(.LATENCY(isac_pkg::COMPLEX_NARROW_LATENCY), .WIDTH(2 * STORED_W), .USER_W(FLAG_W)) in_pipe (
        .clk, .rst, .ce(in_ce),
        .valid(in_valid_s0), .last(in_last_s0), .user(in_flags_s0),
        .result(stored_s2), .raised(stored_raised_s2),
        .m_axis_tdata(rows_tdata), .m_axis_tuser(rows_tuser), .m_axis_tlast(unused_rows_tlast),
        .m_axis_tvalid(rows_tvalid), .m_axis_tready(rows_tready)
    );

    // ======== From here on a frame is one column: a range bin over all the symbols
    logic [2*STORED_W-1:0] columns_tdata;
    logic [FLAG_W-1:0] columns_tuser;
    logic columns_tlast;
    logic columns_tvalid;
    logic columns_tready;
    isac_corner_turn #(.WIDTH(2 * STORED_W), .ROWS(SIZE), .COLUMNS(COLUMNS)) corner_turn (
        .clk, .rst,
        .s_axis_tdata(rows_tdata), .s_axis_tuser(rows_tuser), .s_axis_tvalid(rows_tvalid), .s_axis_tready(rows_tready),
        .m_axis_tdata(columns_tdata), .m_axis_tuser(columns_tuser), .m_axis_tlast(columns_tlast),
        .m_axis_tvalid(columns_tvalid), .m_axis_tready(columns_tready)
    );

    logic [2*IN_W-1:0] tapered_tdata;
    logic [FLAG_W-1:0] tapered_tuser;
    logic tapered_tlast;
    logic tapered_tvalid;
    logic tapered_tready;
    isac_doppler_window #(
        .SYMBOLS(SIZE), .IN_W(STORED_W), .REMOVE_STATIC(REMOVE_STATIC), .WEIGHT_FRAC(WEIGHT_FRAC),
        .SHIFT(TAPER_SHIFT), .OUT_W(IN_W), .ROM(ROM), .DSP_W(DSP_W)
    ) taper (
        .clk, .rst,
        .s_axis_tdata(columns_tdata), .s_axis_tuser(columns_tuser), .s_axis_tlast(columns_tlast),
        .s_axis_tvalid(columns_tvalid), .s_axis_tready(columns_tready),
        .m_axis_tdata(tapered_tdata), .m_axis_tuser(tapered_tuser), .m_axis_tlast(tapered_tlast),
        .m_axis_tvalid(tapered_tvalid), .m_axis_tready(tapered_tready)
    );

    // ======== The velocities, lowest first and with their border, and then the power
    logic power_ce;
    logic [2*FFT_W-1:0] amplitude_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic unused_column_last;
    logic valid_s0;
    isac_fft #(
        .SIZE(SIZE), .STAGES(STAGES), .IN_W(IN_W), .FFT_W(FFT_W), .TWIDDLE_W(TWIDDLE_W), .DSP_W(DSP_W),
        .WIDTHS(WIDTHS), .SHIFTS(SHIFTS), .SATURATES(SATURATES), .ROM({ROM, "doppler_"}),
        .INVERSE(1), .OUT_FIRST(SIZE / 2 - ROW_BORDER), .OUT_COUNT(ROWS)
    ) fft (
        .clk, .rst,
        .s_axis_tdata(tapered_tdata), .s_axis_tuser(tapered_tuser), .s_axis_tlast(tapered_tlast),
        .s_axis_tvalid(tapered_tvalid), .s_axis_tready(tapered_tready),
        .m_axis_tdata(amplitude_s0), .m_axis_tuser(flags_s0), .m_axis_tlast(unused_column_last),
        .m_axis_tvalid(valid_s0), .m_axis_tready(power_ce)
    );

    logic [$clog2(COLUMNS+1)-1:0] unused_column;
    logic [$clog2(ROWS+1)-1:0] unused_row;
    logic unused_ends_column;
    logic ends_map_s0;
    isac_position #(.COLUMNS(COLUMNS), .ROWS(ROWS)) position (
        .clk, .rst, .ce(power_ce && valid_s0),
        .column(unused_column), .row(unused_row), .ends_column(unused_ends_column), .ends_map(ends_map_s0)
    );

    logic [POWER_W-1:0] power_s6;
    logic power_saturated_s6;
    isac_power #(.IN_W(FFT_W), .SHIFT(POWER_SHIFT), .POWER_W(POWER_W), .DSP_W(DSP_W)) square (
        .clk, .ce(power_ce), .iq(amplitude_s0), .power(power_s6), .saturated(power_saturated_s6)
    );

    wire [FLAG_W-1:0] power_raised_s6 = power_saturated_s6 ? isac_pkg::SATURATED : '0;
    isac_pipe #(
        .LATENCY(isac_pkg::POWER_LATENCY), .WIDTH(POWER_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)
    ) power_pipe (
        .clk, .rst, .ce(power_ce),
        .valid(valid_s0), .last(ends_map_s0), .user(flags_s0),
        .result(power_s6), .raised(power_raised_s6),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
