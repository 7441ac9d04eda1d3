// Takes the mean out of each column of a map, and weighs its cells by the window. Latency SYMBOLS + 12.
//
// A column waits in a memory of two columns while its mean is found. The stages are counted from the input up to that
// memory, and then anew from its read address.
`default_nettype none
module isac_doppler_window #(
    parameter int SYMBOLS = 64,       // cells in a column; a power of two
    parameter int IN_W = 20,          // bits of a cell's I, and of its Q
    parameter int REMOVE_STATIC = 1,  // 1: subtract the mean
    parameter int WEIGHT_FRAC = 22,   // fractional bits of the weights, which add up to 1
    parameter int SHIFT = 19,         // bits dropped from the product with a weight
    parameter int OUT_W = 21,         // the result saturates to this many bits
    parameter ROM = "rom/",           // the folder of doppler_window.mem
    parameter int DSP_W = 18          // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // Whole columns, each ended by tlast. tdata is {Q, I}, and tuser flags, which leave with tlast.
    input  wire  [2*IN_W-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [2*OUT_W-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int INDEX_W = $clog2(SYMBOLS);
    localparam int WEIGHT_W = 17;
    localparam int GUARD_BITS = 3;  // of the mean, below a cell's last bit
    localparam int MEAN_W = IN_W + GUARD_BITS;
    localparam int CENTRED_W = MEAN_W + 1;
    localparam int WEIGHTED_W = CENTRED_W + WEIGHT_W + 1;

    // A column's last cell is written two clocks before its mean is ready, so the mean meets the column's first cell.
    localparam int MEAN_STAGE = 1 + isac_pkg::MULTIPLY_LATENCY + 1 + isac_pkg::NARROW_LATENCY;
    localparam int WRITE_STAGE = MEAN_STAGE - 2;
    localparam int LATENCY = 3 + isac_pkg::MULTIPLY_LATENCY + isac_pkg::COMPLEX_NARROW_LATENCY;  // from the address

    generate
        if (REMOVE_STATIC != 0 && REMOVE_STATIC != 1) begin : check_remove_static
            ERROR_REMOVE_STATIC_must_be_0_or_1 stop ();
        end
    endgenerate

    logic [WEIGHT_W-1:0] window[0:SYMBOLS-1];
    initial $readmemh({ROM, "doppler_window.mem"}, window);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "doppler_window.mem"})) window_check ();
`endif

    logic ce;
    assign s_axis_tready = ce;

    // ======== Before the memory: the mean
    logic [INDEX_W-1:0] in_index;
    always_ff @(posedge clk) begin
        if (rst) in_index <= '0;
        else if (ce && s_axis_tvalid) in_index <= s_axis_tlast ? '0 : in_index + 1'b1;
    end

    // ---- Stage 1: the multipliers' inputs
    logic in_valid_s1;
    logic in_first_s1;
    logic [2*IN_W-1:0] in_cell_s1;
    logic [WEIGHT_W-1:0] in_weight_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            in_valid_s1 <= s_axis_tvalid;
            in_first_s1 <= in_index == 0;
            in_cell_s1 <= s_axis_tdata;
            in_weight_s1 <= window[in_index];
        end
    end

    // ---- Stages 2 to 6: the mean of I, and of Q
    logic [2*MEAN_W-1:0] new_mean;
    genvar m;
    generate
        for (m = 0; m < 2; m++) begin : mean_of
            localparam int LANE = m;
            isac_doppler_mean #(
                .WIDTH(IN_W), .WEIGHT_W(WEIGHT_W), .WEIGHT_FRAC(WEIGHT_FRAC), .GUARD_BITS(GUARD_BITS), .DSP_W(DSP_W)
            ) lane (
                .clk, .ce, .valid(in_valid_s1), .is_first(in_first_s1),
                .value(in_cell_s1[LANE*IN_W+:IN_W]), .weight(in_weight_s1), .mean(new_mean[LANE*MEAN_W+:MEAN_W])
            );
        end
    endgenerate

    // ======== The memory
    logic writing;
    logic [FLAG_W-1:0] write_flags;
    logic [2*IN_W-1:0] write_cell;
    isac_valid #(.DEPTH(WRITE_STAGE)) writing_line (.clk, .rst, .ce, .d(s_axis_tvalid), .q(writing));
    isac_delay #(.WIDTH(FLAG_W), .DEPTH(WRITE_STAGE)) flags_line (.clk, .ce, .d(s_axis_tuser), .q(write_flags));
    isac_delay #(.WIDTH(2 * IN_W), .DEPTH(WRITE_STAGE - 1)) cell_line (.clk, .ce, .d(in_cell_s1), .q(write_cell));

    logic write_bank;
    logic [INDEX_W-1:0] write_index;
    logic reading_s0;
    logic read_last_s0;
    logic [FLAG_W-1:0] read_flags_s0;
    logic read_bank_s0;
    logic [INDEX_W-1:0] read_index_s0;
    isac_frame_buffer #(.SIZE(SYMBOLS)) addresses (
        .clk, .rst, .ce,
        .writing, .write_flags, .write_bank, .write_index,
        .reading(reading_s0), .read_last(read_last_s0), .read_flags(read_flags_s0),
        .read_bank(read_bank_s0), .read_index(read_index_s0)
    );

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [2*IN_W-1:0] columns[0:2*SYMBOLS-1];
    always_ff @(posedge clk) begin
        if (ce && writing) columns[{write_bank, write_index}] <= write_cell;
    end

    // ======== After the memory: the window
    // ---- Stage 1: read a cell and its weight
    logic is_first_s1;
    logic [2*IN_W-1:0] column_s1;
    logic [WEIGHT_W-1:0] weight_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            is_first_s1 <= read_index_s0 == 0;
            column_s1 <= columns[{read_bank_s0, read_index_s0}];
            weight_s1 <= window[read_index_s0];
        end
    end

    // ---- Stage 2: a register behind the memory. The mean is kept for the whole column.
    logic [2*IN_W-1:0] column_s2;
    logic [2*MEAN_W-1:0] mean_s2;
    always_ff @(posedge clk) begin
        if (ce) column_s2 <= column_s1;
        if (ce && is_first_s1) mean_s2 <= REMOVE_STATIC != 0 ? new_mean : '0;
    end

    logic [WEIGHT_W-1:0] weight_s3;
    isac_delay #(.WIDTH(WEIGHT_W), .DEPTH(2)) weight_line (.clk, .ce, .d(weight_s1), .q(weight_s3));

    // ---- Stages 3 to 5: the exact difference, and its exact product with the weight
    logic [2*WEIGHTED_W-1:0] weighted_s5;
    genvar w;
    generate
        for (w = 0; w < 2; w++) begin : weigh
            localparam int LANE = w;
            wire signed [MEAN_W-1:0] with_guard_bits_s2 = {column_s2[LANE*IN_W+:IN_W], GUARD_BITS'(0)};
            wire signed [MEAN_W-1:0] lane_mean_s2 = mean_s2[LANE*MEAN_W+:MEAN_W];
            logic signed [CENTRED_W-1:0] centred_s3;
            always_ff @(posedge clk) if (ce) centred_s3 <= CENTRED_W'(with_guard_bits_s2) - CENTRED_W'(lane_mean_s2);

            isac_multiply #(.A_W(CENTRED_W), .B_W(WEIGHT_W + 1), .DSP_W(DSP_W)) multiply (
                .clk, .ce, .a(centred_s3), .b({1'b0, weight_s3}), .p(weighted_s5[LANE*WEIGHTED_W+:WEIGHTED_W])
            );
        end
    endgenerate

    // ---- Stages 6 and 7: round and saturate
    logic [2*OUT_W-1:0] tapered_s7;
    logic saturated_s7;
    isac_complex_narrow #(.IN_W(WEIGHTED_W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
        .clk, .ce, .d(weighted_s5), .q(tapered_s7), .saturated(saturated_s7)
    );

    wire [FLAG_W-1:0] raised_s7 = saturated_s7 ? isac_pkg::SATURATED : '0;
    isac_pipe #(.LATENCY(LATENCY), .WIDTH(2 * OUT_W), .USER_W(FLAG_W), .GATHER(isac_pkg::ALL_FLAGS)) pipe (
        .clk, .rst, .ce,
        .valid(reading_s0), .last(read_last_s0), .user(read_flags_s0),
        .result(tapered_s7), .raised(raised_s7),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
