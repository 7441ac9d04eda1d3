// A radix-2 butterfly with delay feedback. A block of 2 HALF beats comes in; its HALF sums, and then its HALF
// differences, go out. Both are exact, and one bit wider than the input.
//
// The first half of a block is stored. As each beat of the second half meets its stored partner, their sum leaves, and
// their difference takes the partner's place. The differences then drain without waiting for input, so a last frame
// needs no flushing. Latency HALF + ALIGN_LATENCY + 1, from a block's first beat to its first sum.
`default_nettype none
module isac_fft_butterfly #(
    parameter int WIDTH = 16,  // bits of I, and of Q, at the input
    parameter int HALF = 4,    // half the beats in a block; a power of two
    parameter int TURN = 0     // 1: the second half of every second block is first multiplied by -j
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  in_valid,                          // a beat comes in
    input  wire  [isac_pkg::FLAG_W-1:0] in_flags,   // its flags
    input  wire  [2*WIDTH-1:0] in_data,             // {Q, I}; with TURN, I is never the most negative code
    output logic out_valid,                         // a beat goes out
    output logic [isac_pkg::FLAG_W-1:0] out_flags,  // a block's flags leave with its sums
    output logic [2*(WIDTH+1)-1:0] out_data         // {Q, I}
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int OUT_W = WIDTH + 1;
    localparam int HALF_LOG2 = $clog2(HALF);
    localparam int PLACE_W = HALF > 1 ? HALF_LOG2 : 1;
    localparam logic [PLACE_W-1:0] LAST_PLACE = PLACE_W'(HALF - 1);

    // Clocks from the store's address to its word. They must be fewer than HALF, or a word would be read before it is
    // written. A long store takes two, so that a block RAM has a register behind it.
    localparam int LONGEST_SHORT_STORE = 8;
    localparam int READ_LATENCY = HALF == 1 ? 0 : HALF <= LONGEST_SHORT_STORE ? 1 : 2;
    localparam int ALIGN_LATENCY = READ_LATENCY > 1 ? READ_LATENCY : 1;

    generate
        if (HALF != 1 << HALF_LOG2) begin : check_half
            ERROR_HALF_must_be_a_power_of_two stop ();
        end
        if (TURN != 0 && TURN != 1) begin : check_turn
            ERROR_TURN_must_be_0_or_1 stop ();
        end
    endgenerate

    // ---- The input: where the beat lies in its block
    logic [HALF_LOG2+1:0] in_count;    // beats so far, modulo two blocks
    logic [FLAG_W-1:0] pending_flags;  // those of the first half, which gives no output of its own
    wire in_odd_block = in_count[HALF_LOG2+1];
    wire in_second_half = in_count[HALF_LOG2];
    wire [PLACE_W-1:0] in_place = PLACE_W'(in_count) & LAST_PLACE;
    wire in_summed = in_valid && in_second_half;
    wire [FLAG_W-1:0] sum_flags = in_second_half ? pending_flags | in_flags : '0;

    always_ff @(posedge clk) begin
        if (rst) begin
            in_count <= '0;
            pending_flags <= '0;
        end else if (ce && in_valid) begin
            in_count <= in_count + 1'b1;
            pending_flags <= in_second_half ? '0 : pending_flags | in_flags;
        end
    end

    // (I + jQ) (-j) = Q - jI
    wire [WIDTH-1:0] in_i = in_data[0+:WIDTH];
    wire [WIDTH-1:0] in_q = in_data[WIDTH+:WIDTH];
    wire turning = TURN != 0 && in_second_half && in_odd_block;
    wire [WIDTH-1:0] turned_i = turning ? in_q : in_i;
    wire [WIDTH-1:0] turned_q = (turning ? ~in_i : in_q) + WIDTH'(turning);  // -I is ~I + 1

    // ---- The drain: after a block's last beat, one difference is read in each clock
    logic draining;
    logic [PLACE_W-1:0] drain_place;
    wire block_complete = in_summed && in_place == LAST_PLACE;

    always_ff @(posedge clk) begin
        if (rst) draining <= 1'b0;
        else if (ce) draining <= block_complete || (draining && drain_place != LAST_PLACE);
    end

    always_ff @(posedge clk) begin
        if (ce) drain_place <= draining && HALF > 1 ? drain_place + 1'b1 : '0;
    end

    // ---- Stage 0 of the adders, ALIGN_LATENCY clocks after the input: the beat has waited for the store's word
    logic writing_s0;
    logic giving_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic [PLACE_W-1:0] place_s0;
    isac_valid #(.DEPTH(ALIGN_LATENCY)) writing_line (.clk, .rst, .ce, .d(in_valid), .q(writing_s0));
    isac_valid #(.DEPTH(ALIGN_LATENCY)) giving_line (.clk, .rst, .ce, .d(draining || in_summed), .q(giving_s0));
    isac_delay #(.WIDTH(FLAG_W), .DEPTH(ALIGN_LATENCY)) flags_line (.clk, .ce, .d(sum_flags), .q(flags_s0));
    isac_delay #(.WIDTH(PLACE_W), .DEPTH(ALIGN_LATENCY)) place_line (.clk, .ce, .d(in_place), .q(place_s0));

    logic will_sum;
    logic [2*WIDTH-1:0] next_beat;
    isac_delay #(.WIDTH(1 + 2 * WIDTH), .DEPTH(ALIGN_LATENCY - 1)) beat_line (
        .clk, .ce, .d({in_second_half, turned_q, turned_i}), .q({will_sum, next_beat})
    );

    logic summing_s0;
    logic [2*WIDTH-1:0] beat_s0;
    logic [2*WIDTH-1:0] added_s0;  // the beat if it is summed, and otherwise 0
    always_ff @(posedge clk) begin
        if (ce) begin
            summing_s0 <= will_sum;
            beat_s0 <= next_beat;
            added_s0 <= will_sum ? next_beat : '0;
        end
    end

    // Each of the two results is a register less some other word. That takes one LUT for each bit, and no multiplexer.
    //
    //                     to the store       to the output
    //     first half      beat - 0           0 - stored         which drains the block before
    //     second half     beat - stored      beat + stored      so the store holds each difference negated
    logic [2*OUT_W-1:0] stored_s0;
    logic [2*OUT_W-1:0] partner_s0;  // that word if the beat is summed, and otherwise 0
    logic [2*OUT_W-1:0] to_store_s0;
    logic [2*OUT_W-1:0] result_s0;
    genvar a;
    generate
        for (a = 0; a < 2; a++) begin : axis
            wire signed [WIDTH-1:0] beat_part_s0 = beat_s0[a*WIDTH+:WIDTH];
            wire signed [WIDTH-1:0] added_part_s0 = added_s0[a*WIDTH+:WIDTH];
            wire [OUT_W-1:0] stored_part_s0 = stored_s0[a*OUT_W+:OUT_W];

            assign to_store_s0[a*OUT_W+:OUT_W] = OUT_W'(beat_part_s0) - partner_s0[a*OUT_W+:OUT_W];

            // x + y is x - ~y - 1. An extra lowest bit borrows that 1.
            wire [OUT_W:0] taken_s0 = summing_s0 ? {~stored_part_s0, 1'b1} : {stored_part_s0, 1'b0};
            wire [OUT_W:0] doubled_s0 = {OUT_W'(added_part_s0), 1'b0} - taken_s0;
            assign result_s0[a*OUT_W+:OUT_W] = OUT_W'(doubled_s0 >> 1);
        end
    endgenerate

    // ---- The store, of HALF words
    generate
        if (HALF == 1) begin : register
            wire unused_place = ^place_s0;

            always_ff @(posedge clk) begin
                if (ce && writing_s0) stored_s0 <= to_store_s0;
            end
            assign partner_s0 = summing_s0 ? stored_s0 : '0;
        end else begin : ram
            (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
            logic [2*OUT_W-1:0] words[0:HALF-1];
            logic [2*OUT_W-1:0] word;
            wire [PLACE_W-1:0] read_place = draining ? drain_place : in_place;

            always_ff @(posedge clk) begin
                if (ce && writing_s0) words[place_s0] <= to_store_s0;
            end

            always_ff @(posedge clk) begin
                if (ce) word <= words[read_place];
            end

            if (READ_LATENCY == 1) begin : short_store
                assign stored_s0 = word;
                assign partner_s0 = summing_s0 ? word : '0;
            end else begin : long_store
                always_ff @(posedge clk) begin
                    if (ce) begin
                        stored_s0 <= word;
                        partner_s0 <= will_sum ? word : '0;
                    end
                end
            end
        end
    endgenerate

    // ---- Stage 1: the output
    always_ff @(posedge clk) begin
        if (ce) begin
            out_data <= result_s0;
            out_flags <= flags_s0;
        end
    end

    isac_valid #(.DEPTH(1)) valid_line (.clk, .rst, .ce, .d(giving_s0), .q(out_valid));
endmodule
`default_nettype wire
