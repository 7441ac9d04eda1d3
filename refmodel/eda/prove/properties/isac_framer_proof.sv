// isac_framer against a model that follows the beats taken and given at its ports.
// The source keeps the rules of AXI4-Stream, and may put tlast anywhere. `ready` is free.
(* proof *)
module isac_framer_proof #(
    parameter int WIDTH = 8,  // each as in isac_framer
    parameter int SIZE = 64,
    parameter int COUNT = SIZE,
    parameter int LEAD = 0,
    parameter int GAP = 0,
    parameter int RECOVERS = 0
) (
    input logic clk,
    input logic rst,
    input logic [WIDTH-1:0] s_axis_tdata,
    input logic [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input logic s_axis_tlast,
    input logic s_axis_tvalid,
    input logic ready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int BEAT_W = 1 + FLAG_W + WIDTH;
    localparam int TURNS = SIZE + GAP;
    localparam int TURN_W = $clog2(TURNS + 1);

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic s_axis_tready;
    logic [WIDTH-1:0] data;
    logic [FLAG_W-1:0] flags;
    logic last;
    logic valid;
    isac_framer #(.WIDTH(WIDTH), .SIZE(SIZE), .COUNT(COUNT), .LEAD(LEAD), .GAP(GAP), .RECOVERS(RECOVERS)) dut (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data, .flags, .last, .valid, .ready
    );

    // ---- The model of the output: the beats given in this frame, and then the idle turns after it
    logic [TURN_W-1:0] place;
    wire in_gap = place >= SIZE;
    wire in_count = place >= LEAD && place < LEAD + COUNT;
    wire at_count_end = place == LEAD + COUNT - 1;
    wire given = valid && ready;

    always_ff @(posedge clk) begin
        if (in_gap ? ready : given) place <= place == TURNS - 1 ? '0 : place + 1'b1;
        if (rst) place <= '0;
    end

    // ---- The model of the input
    logic filling;  // its tlast came early, so zeros stand in for the rest of COUNT
    logic surplus;  // its frame has passed COUNT beats, and its tlast has not come
    wire taken = s_axis_tvalid && s_axis_tready;
    wire kept = taken && !surplus;

    always_ff @(posedge clk) begin
        if (kept && s_axis_tlast) filling <= 1'b1;
        if (given && at_count_end) filling <= 1'b0;
        if (taken) surplus <= (surplus || at_count_end) && !s_axis_tlast;
        if (rst) begin
            filling <= 1'b0;
            surplus <= 1'b0;
        end
    end

    // ---- What is due in this turn
    wire needs_beat = in_count && !filling;
    wire has_beat = s_axis_tvalid && !surplus;
    wire length_is_wrong = at_count_end && (filling || !s_axis_tlast);
    wire [FLAG_W-1:0] passed_flags = needs_beat ? s_axis_tuser : '0;
    wire [FLAG_W-1:0] raised_flags = length_is_wrong ? isac_pkg::WRONG_TLAST : '0;

    // ---- Assumed of the source
    logic input_held;
    proof_held #(.WIDTH(BEAT_W)) input_rule (
        .clk, .rst, .beat({s_axis_tlast, s_axis_tuser, s_axis_tdata}), .valid(s_axis_tvalid), .ready(s_axis_tready),
        .stalled(), .held(input_held)
    );
    always_comb if (started) the_source_holds_a_stalled_beat: assume (input_held);

    // ---- Properties
    logic stalled;
    logic held;
    proof_held #(.WIDTH(BEAT_W)) output_rule (.clk, .rst, .beat({last, flags, data}), .valid, .ready, .stalled, .held);

    always_comb if (rst) tready_is_low_in_a_reset: assert (!s_axis_tready);
    always_comb if (started) begin
        a_stalled_beat_stays_as_it_is: assert (held);
        a_beat_is_offered_exactly_when_one_is_due: assert (valid == (!in_gap && (has_beat || !needs_beat)));
        if (!rst) a_beat_is_taken_exactly_when_it_is_given: assert (kept == (given && needs_beat));
        if (surplus && !rst) surplus_beats_are_dropped_without_delay: assert (s_axis_tready);
        if (valid) begin
            the_data_is_the_input_or_a_zero_in_its_place: assert (data == (needs_beat ? s_axis_tdata : '0));
            a_frame_has_exactly_SIZE_beats: assert (last == (place == SIZE - 1));
            flags_pass_and_exactly_the_wrong_frames_are_flagged: assert (flags == (passed_flags | raised_flags));
        end
    end

    // ---- Lemmas
    (* hierconn *) wire [TURN_W-1:0] \dut.turn ;
    (* hierconn *) wire \dut.taking ;
    (* hierconn *) wire \dut.last_take ;
    (* hierconn *) wire \dut.giving ;
    (* hierconn *) wire \dut.ended ;
    (* hierconn *) wire \dut.dropping ;
    (* hierconn *) wire \dut.lost ;

    always_comb if (started) begin
        lemma_turn_is_the_place: assert (\dut.turn == place && place < TURNS);
        lemma_the_takes_are_decoded: assert (\dut.taking == in_count && \dut.last_take == at_count_end);
        lemma_the_gives_are_decoded: assert (\dut.giving == !in_gap && last == (place == SIZE - 1));
        lemma_the_faults_follow_the_model: assert (\dut.ended == filling && \dut.dropping == surplus);
        lemma_no_beat_is_seen_to_be_lost: assert (!\dut.lost );
        if (filling) lemma_zeros_fill_only_the_count: assert (in_count && !surplus);
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        a_beat_of_the_input_is_stalled: cover (running && stalled && needs_beat);
        a_zero_is_stalled: cover (running && stalled && !needs_beat);
        a_right_frame_ends: cover (running && given && at_count_end && !length_is_wrong);
        a_short_frame_is_filled: cover (running && given && at_count_end && filling);
        a_long_frame_is_dropped_to_its_tlast: cover (running && taken && surplus && s_axis_tlast);
        a_frame_waits_for_the_surplus_of_the_last: cover (running && surplus && needs_beat);
        a_frame_is_given_to_its_end: cover (running && given && last);
        the_gap_ends: cover (running && in_gap && ready && place == TURNS - 1);
        a_reset_comes_while_zeros_fill: cover (started && rst && filling);
    end
endmodule
