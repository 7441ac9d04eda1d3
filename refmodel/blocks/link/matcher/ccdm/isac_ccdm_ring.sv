// The interval arithmetic that the matcher and the dematcher share. The names are those of docs/blocks/matcher.md.
//
// One step, which codes one letter, takes CCDM_SLOTS = 12 clocks, and needs the result of the step before. So the
// stages form a ring that never stalls, and each holds another block. `x_s5` is x of the block that is at stage 5.
//
//     stage  0   span, unread, below and the reciprocal of the letters left
//            3   unit
//            5   bound[a] = unit * below[a], where letter a begins
//            6   the user names the letter
//            7   low and high: the letter's share of the interval
//            8   width
//           10   shift
//           11   span and unread for the next step; or a new block enters
`default_nettype none
module isac_ccdm_ring #(
    parameter int LETTERS = 4,     // the size of the alphabet: 2, 4, 8, 16 or 32
    parameter int LENGTH = 792,    // n, the letters in a block
    parameter int PRECISION = 25,  // bits of the interval: 2 ceil(log2 n) + 3 to 31
    parameter int PROFILES = 1,    // operating points, each with a composition of its own
    parameter int PROFILE_W = 1,   // bits of a profile's number
    parameter ROM = "rom/",        // the folder of ccdm_reciprocal.mem and of COMPOSITION
    parameter COMPOSITION = "ccdm_composition.mem",  // the count of letter a, at profile * LETTERS + a
    parameter int INDEX_W = 10,    // bits of a letter's place in its block
    parameter int UNREAD_W = 11,   // bits of k
    parameter int DSP_W = 18       // bits of a multiplier's wider input
) (
    input  wire  clk,
    input  wire  rst,
    // A new block
    input  wire  start_s11,                                  // it takes this slot
    input  wire  [PROFILE_W-1:0] start_profile,              // its profile, steady from a clock before
    input  wire  [UNREAD_W-1:0] start_k,                     // its data bits
    // The blocks under way
    output logic [isac_pkg::CCDM_SLOT_W-1:0] slot_s2,        // which block this is
    output logic [INDEX_W-1:0] following_s2,                 // its letters after this one
    output logic [(LETTERS-1)*(PRECISION+1)-1:0] bounds_s5,  // bound[a] for a = 1, 2 ..., the first lowest
    input  wire  [LETTERS-1:1] at_least_s6,                  // bit a: the letter is a or larger
    output logic [UNREAD_W-1:0] unread_s6,                   // bits of the index still to be shifted in
    output logic [isac_pkg::CCDM_SLOT_W-1:0] slot_s7,        // as slot_s2
    output logic active_s7,                                  // this slot holds a block
    output logic [INDEX_W-1:0] following_s7,                 // as following_s2
    output logic [PRECISION-1:0] low_s7,                     // where the letter's share begins
    output logic empty_s8,                                   // the letter has no share
    output logic [isac_pkg::CCDM_SLOT_W-1:0] slot_s10,       // as slot_s2
    output logic active_s10,                                 // as active_s7
    output logic finish_s10,                                 // the block is at its last letter
    output logic [UNREAD_W-1:0] unread_s10,                  // as unread_s6
    output logic [PRECISION-1:0] width_s10,                  // the size of the share, less 1
    output logic [isac_pkg::CCDM_SHIFT_W-1:0] shift_s10      // bits by which it is scaled back up
);
    localparam int SLOTS = isac_pkg::CCDM_SLOTS;
    localparam int SLOT_W = isac_pkg::CCDM_SLOT_W;
    localparam int SHIFT_W = isac_pkg::CCDM_SHIFT_W;
    localparam int MAX_SHIFT = (1 << SHIFT_W) - 1;  // the least PRECISION keeps every shift within this
    localparam int COUNT_W = $clog2(LENGTH + 1);
    localparam int BOUND_W = PRECISION + 1;         // a bound, a unit and a reciprocal can each reach 2^PRECISION

    generate
        if (LETTERS != 2 && LETTERS != 4 && LETTERS != 8 && LETTERS != 16 && LETTERS != 32) begin : check_letters
            ERROR_LETTERS_must_be_2_4_8_16_or_32 stop ();
        end
        if (LENGTH < 1 || INDEX_W < $clog2(LENGTH)) begin : check_length
            ERROR_LENGTH_must_be_positive_and_fit_INDEX_W stop ();
        end
        if (PRECISION < 2 * $clog2(LENGTH) + 3 || PRECISION > 31) begin : check_precision
            ERROR_PRECISION_must_be_from_twice_log2_LENGTH_plus_3_to_31 stop ();
        end
        // The ring closes only if its two multipliers take stages 1 and 2, and 4 and 5.
        if (SLOTS != 12 || isac_pkg::MULTIPLY_LATENCY != 2) begin : check_ring
            ERROR_the_ring_needs_12_CCDM_SLOTS_and_a_MULTIPLY_LATENCY_of_2 stop ();
        end
    endgenerate

    // Here, and in the matcher and the dematcher, a delay line's DEPTH is written as one stage less another.
    wire ce = 1'b1;

    logic [BOUND_W-1:0] reciprocals[0:LENGTH-1];  // ceil(2^PRECISION / m) at m - 1, for m letters left
    logic [COUNT_W-1:0] composition[0:PROFILES*LETTERS-1];
    initial $readmemh({ROM, "ccdm_reciprocal.mem"}, reciprocals);
    initial $readmemh({ROM, COMPOSITION}, composition);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE({ROM, "ccdm_reciprocal.mem"})) reciprocals_check ();
    isac_rom_check #(.FILE({ROM, COMPOSITION})) composition_check ();
`endif

    // ======== Which block is where, and how far it has come

    function automatic logic [SLOT_W-1:0] slot_after(input logic [SLOT_W-1:0] slot);
        slot_after = slot == SLOT_W'(SLOTS - 1) ? '0 : slot + 1'b1;
    endfunction

    // The slots pass each stage in order. After a reset, slot 0 is at stage 10, slot 1 at stage 9, and so on.
    always_ff @(posedge clk) begin
        if (rst) begin
            slot_s2 <= SLOT_W'(10 - 2);
            slot_s7 <= SLOT_W'(10 - 7);
            slot_s10 <= '0;
        end else begin
            slot_s2 <= slot_after(slot_s2);
            slot_s7 <= slot_after(slot_s7);
            slot_s10 <= slot_after(slot_s10);
        end
    end

    logic active_s0;
    logic active_s11;
    logic [INDEX_W-1:0] following_s0;
    isac_valid #(.DEPTH(7 - 0)) active_line_s7 (.clk, .rst, .ce, .d(active_s0), .q(active_s7));
    isac_valid #(.DEPTH(10 - 7)) active_line_s10 (.clk, .rst, .ce, .d(active_s7), .q(active_s10));
    isac_delay #(.WIDTH(INDEX_W), .DEPTH(2 - 0)) following_line_s2 (.clk, .ce, .d(following_s0), .q(following_s2));
    isac_delay #(.WIDTH(INDEX_W), .DEPTH(7 - 2)) following_line_s7 (.clk, .ce, .d(following_s2), .q(following_s7));

    wire last_s7 = following_s7 == 0;
    logic last_s10;
    isac_delay #(.WIDTH(1), .DEPTH(10 - 7)) last_line_s10 (.clk, .ce, .d(last_s7), .q(last_s10));
    assign finish_s10 = active_s10 && last_s10;

    always_ff @(posedge clk) begin
        if (rst) begin
            active_s11 <= 1'b0;
            active_s0 <= 1'b0;
        end else begin
            active_s11 <= active_s10 && !last_s10;
            active_s0 <= active_s11 || start_s11;
        end
    end

    // ---- Stage 8: count down for the next step. An idle slot holds a full count, and so a new block's reciprocal.
    logic [INDEX_W-1:0] next_following_s8;
    always_ff @(posedge clk) begin
        next_following_s8 <= active_s7 && !last_s7 ? following_s7 - 1'b1 : INDEX_W'(LENGTH - 1);
    end

    logic [INDEX_W-1:0] next_following_s9;
    isac_delay #(.WIDTH(INDEX_W), .DEPTH(9 - 8)) following_line_s9 (
        .clk, .ce, .d(next_following_s8), .q(next_following_s9)
    );

    // ---- Stage 10: read the next step's reciprocal
    logic [BOUND_W-1:0] next_reciprocal_s10;
    always_ff @(posedge clk) begin
        next_reciprocal_s10 <= reciprocals[next_following_s9];
    end

    logic [BOUND_W-1:0] reciprocal_s0;
    isac_delay #(.WIDTH(INDEX_W), .DEPTH(SLOTS - 9)) following_line_s0 (
        .clk, .ce, .d(next_following_s9), .q(following_s0)
    );
    isac_delay #(.WIDTH(BOUND_W), .DEPTH(SLOTS - 10)) reciprocal_line_s0 (
        .clk, .ce, .d(next_reciprocal_s10), .q(reciprocal_s0)
    );

    // ======== One step of the algorithm

    logic [PRECISION-1:0] span_s0;
    logic [PRECISION-1:0] span_s5;
    logic [PRECISION-1:0] span_s6;
    isac_delay #(.WIDTH(PRECISION), .DEPTH(5 - 0)) span_line_s5 (.clk, .ce, .d(span_s0), .q(span_s5));
    isac_delay #(.WIDTH(PRECISION), .DEPTH(6 - 5)) span_line_s6 (.clk, .ce, .d(span_s5), .q(span_s6));

    logic [UNREAD_W-1:0] unread_s0;
    isac_delay #(.WIDTH(UNREAD_W), .DEPTH(6 - 0)) unread_line_s6 (.clk, .ce, .d(unread_s0), .q(unread_s6));
    isac_delay #(.WIDTH(UNREAD_W), .DEPTH(10 - 6)) unread_line_s10 (.clk, .ce, .d(unread_s6), .q(unread_s10));

    // ---- Stages 1 and 2: span over the letters left. The multipliers are signed, so each input gains a zero.
    localparam int QUOTIENT_W = (PRECISION + 1) + (BOUND_W + 1);
    logic [QUOTIENT_W-1:0] quotient_s2;  // with PRECISION fractional bits
    isac_multiply #(.A_W(PRECISION + 1), .B_W(BOUND_W + 1), .DSP_W(DSP_W)) divide (
        .clk, .ce, .a({1'b0, span_s0}), .b({1'b0, reciprocal_s0}), .p(quotient_s2)
    );

    // ---- Stage 3: the share of a single letter, rounded up so that the shares cover the interval
    logic [BOUND_W-1:0] unit_s3;
    always_ff @(posedge clk) begin
        unit_s3 <= BOUND_W'(quotient_s2 >> PRECISION) + 1'b1;
    end

    // How many letters of a whole block are smaller than `letter`. Each profile's sum is a constant, and then one is
    // chosen: adders behind the choice would set the clock.
    function automatic logic [COUNT_W-1:0] count_below(input logic [PROFILE_W-1:0] profile, input int letter);
        logic [COUNT_W-1:0] sum;
        count_below = '0;
        for (int p = 0; p < PROFILES; p++) begin
            sum = '0;
            for (int smaller = 0; smaller < letter; smaller++) sum = sum + composition[p*LETTERS+smaller];
            if (p == 0 || profile == PROFILE_W'(p)) count_below = sum;
        end
    endfunction

    // Letter a has the share from lows[a] up to, but without, highs[a]. The interval's end cuts every share.
    logic [LETTERS*BOUND_W-1:0] lows_s6;
    logic [LETTERS*BOUND_W-1:0] highs_s6;
    wire [BOUND_W-1:0] end_s6 = span_s6 + 1'b1;
    assign lows_s6[0+:BOUND_W] = '0;
    assign highs_s6[(LETTERS-1)*BOUND_W+:BOUND_W] = end_s6;

    genvar a;
    generate
        for (a = 1; a < LETTERS; a = a + 1) begin : letters
            localparam int PRODUCT_W = (BOUND_W + 1) + (COUNT_W + 1);

            // The letters still to be sent that are smaller than a.
            logic [COUNT_W-1:0] below_s0;
            logic [COUNT_W-1:0] below_s3;
            logic [COUNT_W-1:0] below_s6;
            isac_delay #(.WIDTH(COUNT_W), .DEPTH(3 - 0)) below_line_s3 (.clk, .ce, .d(below_s0), .q(below_s3));
            isac_delay #(.WIDTH(COUNT_W), .DEPTH(6 - 3)) below_line_s6 (.clk, .ce, .d(below_s3), .q(below_s6));

            // ---- Stages 4 and 5: where letter a begins
            logic [PRODUCT_W-1:0] product_s5;
            isac_multiply #(.A_W(BOUND_W + 1), .B_W(COUNT_W + 1), .DSP_W(DSP_W)) multiply (
                .clk, .ce, .a({1'b0, unit_s3}), .b({1'b0, below_s3}), .p(product_s5)
            );
            wire [BOUND_W-1:0] bound_s5 = product_s5[BOUND_W-1:0];
            wire unused_zeros = ^product_s5[PRODUCT_W-1:BOUND_W];
            assign bounds_s5[(a-1)*BOUND_W+:BOUND_W] = bound_s5;

            // ---- Stage 6: letter a - 1 ends there, unless the interval ends first
            logic [BOUND_W-1:0] bound_s6;
            logic past_end_s6;
            always_ff @(posedge clk) begin
                bound_s6 <= bound_s5;
                past_end_s6 <= bound_s5 > {1'b0, span_s5};
            end
            assign lows_s6[a*BOUND_W+:BOUND_W] = bound_s6;
            assign highs_s6[(a-1)*BOUND_W+:BOUND_W] = past_end_s6 ? end_s6 : bound_s6;

            // ---- Stage 7: a letter smaller than a leaves one fewer of those
            logic [COUNT_W-1:0] next_below_s7;
            always_ff @(posedge clk) begin
                next_below_s7 <= at_least_s6[a] ? below_s6 : below_s6 - 1'b1;
            end

            logic [COUNT_W-1:0] next_below_s11;
            isac_delay #(.WIDTH(COUNT_W), .DEPTH(11 - 7)) below_line_s11 (
                .clk, .ce, .d(next_below_s7), .q(next_below_s11)
            );

            // ---- Stage 0: the next step, or a new block's first
            logic [COUNT_W-1:0] start_below;
            always_ff @(posedge clk) begin
                start_below <= count_below(start_profile, a);
                below_s0 <= start_s11 ? start_below : next_below_s11;
            end
        end
    endgenerate

    // The entry of `bounds` that belongs to the letter.
    function automatic logic [BOUND_W-1:0] of_letter(
        input logic [LETTERS*BOUND_W-1:0] bounds,
        input logic [LETTERS-1:1] at_least
    );
        of_letter = bounds[0+:BOUND_W];
        for (int letter = 1; letter < LETTERS; letter++) begin
            if (at_least[letter]) of_letter = bounds[letter*BOUND_W+:BOUND_W];
        end
    endfunction

    // ---- Stage 7: keep the letter's share. Only an empty one can begin at 2^PRECISION or later.
    logic [BOUND_W-1:0] wide_low_s7;
    logic [BOUND_W-1:0] high_s7;
    always_ff @(posedge clk) begin
        wide_low_s7 <= of_letter(lows_s6, at_least_s6);
        high_s7 <= of_letter(highs_s6, at_least_s6);
    end
    assign low_s7 = PRECISION'(wide_low_s7);

    // The bits that the index has left are one limit of the shift.
    wire [SHIFT_W-1:0] available_s6 = 32'(unread_s6) > MAX_SHIFT ? SHIFT_W'(MAX_SHIFT) : SHIFT_W'(unread_s6);
    logic [SHIFT_W-1:0] available_s9;
    isac_delay #(.WIDTH(SHIFT_W), .DEPTH(9 - 6)) available_line_s9 (.clk, .ce, .d(available_s6), .q(available_s9));

    // ---- Stage 8: width = high - 1 - low, in one adder, since ~low is -1 - low. It is negative for an empty share.
    wire [BOUND_W:0] signed_width_s7 = {1'b0, high_s7} + ~{1'b0, wide_low_s7};
    logic [PRECISION-1:0] width_s8;
    always_ff @(posedge clk) begin
        width_s8 <= PRECISION'(signed_width_s7);
        empty_s8 <= signed_width_s7[BOUND_W];
    end
    isac_delay #(.WIDTH(PRECISION), .DEPTH(10 - 8)) width_line_s10 (.clk, .ce, .d(width_s8), .q(width_s10));

    // The leading zeros of `width`, up to MAX_SHIFT.
    localparam int MAX_ZEROS = PRECISION < MAX_SHIFT ? PRECISION : MAX_SHIFT;
    function automatic logic [SHIFT_W-1:0] leading_zeros(input logic [PRECISION-1:0] width);
        leading_zeros = SHIFT_W'(MAX_ZEROS);
        for (int zeros = MAX_ZEROS - 1; zeros >= 0; zeros--) begin
            if (width[PRECISION-1-zeros]) leading_zeros = SHIFT_W'(zeros);
        end
    endfunction

    // ---- Stage 9: the room above the width is the other limit
    logic [SHIFT_W-1:0] zeros_s9;
    always_ff @(posedge clk) begin
        zeros_s9 <= leading_zeros(width_s8);
    end

    // ---- Stage 10: the smaller of them
    always_ff @(posedge clk) begin
        shift_s10 <= zeros_s9 < available_s9 ? zeros_s9 : available_s9;
    end

    // ---- Stage 11: scale the share back up. ((width + 1) << shift) - 1 is the width with ones shifted in.
    logic [PRECISION-1:0] next_span_s11;
    logic [UNREAD_W-1:0] next_unread_s11;
    always_ff @(posedge clk) begin
        next_span_s11 <= ~(~width_s10 << shift_s10);
        next_unread_s11 <= unread_s10 - UNREAD_W'(shift_s10);
    end

    // ---- Stage 0: the next step, or a new block's first
    always_ff @(posedge clk) begin
        span_s0 <= start_s11 ? '1 : next_span_s11;
        unread_s0 <= start_s11 ? start_k : next_unread_s11;
    end
endmodule
`default_nettype wire
