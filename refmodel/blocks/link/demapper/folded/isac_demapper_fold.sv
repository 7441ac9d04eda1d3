// Folds a symbol into one sector, by the symmetries of the Gray phase code. Each fold mirrors it in the nearest
// boundary of one phase bit, and so finds its distance from that boundary. See docs/blocks/demapper.md.
// Latency 2 for one or two phase bits, else 3 PHASE_BITS - 5.
//
// Phase bits count from 0. Bit 0 is folded in the I axis, bit 1 in the Q axis, bit 2 in the diagonal, and each later
// bit p by a turn of pi / 2^p. Every result has one fractional bit more than the input.
//
// A symbol with fewer phase bits has its projection sooner. The later turns then take its y as 0, and so keep its x.
`default_nettype none
module isac_demapper_fold #(
    parameter int IN_W = 10,          // bits of I, and of Q
    parameter int PHASE_BITS = 4,     // bits of a label that choose the phase
    parameter int SHORTER = 0,        // bit p is 1 if some symbols have only p of them
    parameter int FOLD_W = 11,        // bits of each result: IN_W + 1, and one more where a symbol has two phase bits
    parameter int LATENCY = 7,        // as above; the parent needs it too
    parameter int TANGENT_FRAC = 7,   // fractional bits of a tangent
    parameter int TANGENT_COUNT = 2,  // PHASE_BITS - 2, and at least 1
    // tan(pi / 2^p) for p = 3 .. PHASE_BITS; not used for one or two phase bits
    parameter logic [isac_pkg::ENTRY_W*TANGENT_COUNT-1:0] TANGENTS = {32'd25, 32'd53}
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [2*IN_W-1:0] iq,                    // {Q, I}, signed
    input  wire  [isac_pkg::LABEL_BITS_W-1:0] phase_bits,  // of this symbol. It is read only with SHORTER
    output logic [PHASE_BITS*FOLD_W-1:0] distances,  // for each phase bit: from its nearest boundary, unsigned
    output logic [PHASE_BITS-1:0] negative,          // for each phase bit: the symbol lies where the bit is 1
    output logic [FOLD_W-1:0] projection             // on the nearest ray of points, unsigned
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int FIRST_TURNED = 3;  // the first phase bit that takes a turn
    localparam int TURNS = PHASE_BITS - FIRST_TURNED;

    // Clocks from the input to each step's result.
    localparam int AXES_LATENCY = 1;
    localparam int SORTED_LATENCY = AXES_LATENCY + 1;
    localparam int TURNED_LATENCY = SORTED_LATENCY + TURNS * isac_pkg::DEMAPPER_TURN_LATENCY;
    localparam int PROJECTED_LATENCY = TURNED_LATENCY + isac_pkg::SCALE_LATENCY + 1;

    generate
        if (PHASE_BITS < 1) begin : check_phase_bits
            ERROR_PHASE_BITS_must_be_at_least_1 stop ();
        end
        if (FOLD_W < IN_W + (PHASE_BITS == 2 || SHORTER[2] ? 2 : 1)) begin : check_fold_w
            ERROR_FOLD_W_must_be_IN_W_plus_1_and_one_more_for_two_phase_bits stop ();
        end
        if (TANGENT_COUNT != (PHASE_BITS > 2 ? PHASE_BITS - 2 : 1)) begin : check_tangent_count
            ERROR_TANGENT_COUNT_must_be_the_phase_bits_minus_2_and_at_least_1 stop ();
        end
        if (LATENCY != (PHASE_BITS > 2 ? PROJECTED_LATENCY : AXES_LATENCY + 1)) begin : check_latency
            ERROR_LATENCY_must_count_the_stages_below stop ();
        end
    endgenerate

    // Stage 1: fold in both axes.
    wire signed [FOLD_W-1:0] i_s0 = FOLD_W'($signed({iq[0+:IN_W], 1'b0}));
    wire signed [FOLD_W-1:0] q_s0 = FOLD_W'($signed({iq[IN_W+:IN_W], 1'b0}));
    logic [FOLD_W-1:0] size_i_s1;
    logic [FOLD_W-1:0] size_q_s1;
    logic negative_i_s1;
    logic negative_q_s1;
    always_ff @(posedge clk)
        if (ce) begin
            size_i_s1 <= i_s0[FOLD_W-1] ? -i_s0 : i_s0;
            size_q_s1 <= q_s0[FOLD_W-1] ? -q_s0 : q_s0;
            negative_i_s1 <= i_s0[FOLD_W-1];
            negative_q_s1 <= q_s0[FOLD_W-1];
        end

    // Bit p: the symbol has only p phase bits.
    logic [PHASE_BITS-1:0] has_only_s1;
    always_ff @(posedge clk) begin
        for (int p = 0; p < PHASE_BITS; p++) begin
            if (ce) has_only_s1[p] <= SHORTER[p] && phase_bits == isac_pkg::LABEL_BITS_W'(p);
        end
    end
    wire has_one_s1 = PHASE_BITS == 1 || |(has_only_s1 & PHASE_BITS'(2));
    wire has_two_s1 = PHASE_BITS == 2 || |(has_only_s1 & PHASE_BITS'(4));
    wire [FOLD_W-1:0] on_the_axes_s1 = has_one_s1 ? size_q_s1 : size_i_s1 + size_q_s1;

    // Each bit's result waits for the projection, which is ready last.
    isac_delay #(.WIDTH(1 + FOLD_W), .DEPTH(LATENCY - AXES_LATENCY)) bit0_line (
        .clk, .ce, .d({negative_q_s1, size_q_s1}), .q({negative[0], distances[0+:FOLD_W]}));

    genvar t;
    generate
        if (PHASE_BITS > 1) begin : second_bit
            isac_delay #(.WIDTH(1 + FOLD_W), .DEPTH(LATENCY - AXES_LATENCY)) bit1_line (
                .clk, .ce, .d({negative_i_s1, size_i_s1}), .q({negative[1], distances[FOLD_W+:FOLD_W]}));
        end

        if (PHASE_BITS <= 2) begin : axes_only
            // Stage 2: project, on the Q axis for one phase bit and on the diagonal for two.
            always_ff @(posedge clk) if (ce) projection <= on_the_axes_s1;
            wire unused = ^{TANGENTS, TANGENT_FRAC, negative_i_s1, has_two_s1};
        end else begin : sectors
            // Stage 2: fold in the diagonal, which is to sort the two sizes.
            wire swap_s1 = size_i_s1 < size_q_s1;
            logic swapped_s2;
            logic [FOLD_W-1:0] greater_s2;
            logic [FOLD_W-1:0] smaller_s2;
            always_ff @(posedge clk)
                if (ce) begin
                    swapped_s2 <= swap_s1;
                    greater_s2 <= has_one_s1 || has_two_s1 ? on_the_axes_s1 : swap_s1 ? size_q_s1 : size_i_s1;
                    smaller_s2 <= swap_s1 ? size_i_s1 : size_q_s1;
                end
            wire [FOLD_W-1:0] gap_s2 = greater_s2 - smaller_s2;
            isac_delay #(.WIDTH(1 + FOLD_W), .DEPTH(LATENCY - SORTED_LATENCY)) bit2_line (
                .clk, .ce, .d({swapped_s2, gap_s2}), .q({negative[2], distances[2*FOLD_W+:FOLD_W]}));

            // Three stages for each later bit. Entry t of x and y is the symbol after t turns.
            wire [FOLD_W-1:0] x[0:TURNS];
            wire [FOLD_W-1:0] y[0:TURNS];
            assign x[0] = greater_s2;
            assign y[0] = smaller_s2;

            // Entry t is y as the next turn takes it, or the projection behind the last.
            wire [FOLD_W-1:0] used_y[0:TURNS];
            for (t = 0; t <= TURNS; t++) begin : gate
                localparam int FEWER = FIRST_TURNED + t;  // a symbol with fewer phase bits has its projection by now
                logic is_done;
                isac_delay #(.WIDTH(1), .DEPTH(1 + t * isac_pkg::DEMAPPER_TURN_LATENCY)) done_line (
                    .clk, .ce, .d(|has_only_s1[0+:FEWER]), .q(is_done));
                assign used_y[t] = SHORTER != 0 && is_done ? '0 : y[t];
            end

            for (t = 0; t < TURNS; t++) begin : turn
                localparam int PHASE_BIT = FIRST_TURNED + t;
                localparam int TANGENT = TANGENTS[ENTRY_W*t+:ENTRY_W];
                localparam int READY = SORTED_LATENCY + (t + 1) * isac_pkg::DEMAPPER_TURN_LATENCY;
                // The sort leaves the next bit's 0 beside the x axis, and each turn leaves the next bit's 1 there.
                localparam int BIT_BELOW = t == 0 ? 0 : 1;

                logic [FOLD_W-1:0] x_s3;  // stages count from the turn's input
                logic [FOLD_W-1:0] y_s3;
                logic negative_s3;
                isac_demapper_turn #(
                    .WIDTH(FOLD_W), .FRAC(TANGENT_FRAC), .TANGENT(TANGENT), .BIT_BELOW(BIT_BELOW)
                ) fold (.clk, .ce, .x(x[t]), .y(used_y[t]), .folded_x(x_s3), .folded_y(y_s3), .negative(negative_s3));
                assign x[t+1] = x_s3;
                assign y[t+1] = y_s3;
                isac_delay #(.WIDTH(1 + FOLD_W), .DEPTH(LATENCY - READY)) bit_line (
                    .clk, .ce, .d({negative_s3, y_s3}),
                    .q({negative[PHASE_BIT], distances[PHASE_BIT*FOLD_W+:FOLD_W]}));
            end

            // The last two stages, which count from the last turn: project on the ray in the middle of the sector.
            localparam int RAY_TANGENT = TANGENTS[ENTRY_W*TURNS+:ENTRY_W];
            logic [FOLD_W-1:0] last_x_s1;
            logic [FOLD_W-1:0] last_y_tan_s1;
            isac_delay #(.WIDTH(FOLD_W), .DEPTH(isac_pkg::SCALE_LATENCY)) x_line (
                .clk, .ce, .d(x[TURNS]), .q(last_x_s1));
            isac_scale #(.WIDTH(FOLD_W), .FRAC(TANGENT_FRAC), .FACTOR(RAY_TANGENT)) scale_y (
                .clk, .ce, .x(used_y[TURNS]), .y(last_y_tan_s1));
            always_ff @(posedge clk) if (ce) projection <= last_x_s1 + last_y_tan_s1;
        end
    endgenerate
endmodule
`default_nettype wire
