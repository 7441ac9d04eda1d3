// isac_join against a model that remembers where the follower's tlasts fell in the leader's last two frames.
// Both sources keep the rules of AXI4-Stream, and may put tlast anywhere. `ready` is free.
(* proof *)
module isac_join_proof (
    input logic clk,
    input logic rst,
    input logic leader_tlast,
    input logic leader_tvalid,
    input logic follower_tlast,
    input logic follower_tvalid,
    input logic ready
);
    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic leader_tready;
    logic follower_tready;
    logic valid;
    logic waiting;
    logic wrong;
    isac_join dut (
        .clk, .rst,
        .leader_tlast, .leader_tvalid, .leader_tready,
        .follower_tlast, .follower_tvalid, .follower_tready,
        .valid, .waiting, .wrong, .ready
    );
    wire given = valid && ready;
    wire leader_taken = leader_tvalid && leader_tready;
    wire follower_taken = follower_tvalid && follower_tready;

    // ---- The model
    logic is_first;   // this is the leader's first frame
    logic missed;     // in its last frame, the follower's tlast was not on the last beat, and nothing was done
    logic had_tlast;  // that frame held a tlast of the follower
    logic has_tlast;  // this one has held one
    logic is_ahead;   // the follower waits for the end of this frame
    logic is_behind;  // the follower is dropped up to its next tlast

    wire frame_ends = given && leader_tlast;
    wire pair_has_tlast = follower_tlast && !is_ahead;
    wire proves_behind = missed && !had_tlast && has_tlast && !pair_has_tlast;
    wire was_in_step = !is_first && !missed;
    wire is_suspect = leader_tlast && !pair_has_tlast && (has_tlast || was_in_step);

    always_ff @(posedge clk) begin
        if (follower_taken && follower_tlast) is_behind <= 1'b0;
        if (given && pair_has_tlast) begin
            has_tlast <= 1'b1;
            is_ahead <= missed && had_tlast;
        end
        if (frame_ends) begin
            is_first <= 1'b0;
            missed <= !pair_has_tlast && !is_ahead && !proves_behind;
            had_tlast <= has_tlast;
            has_tlast <= 1'b0;
            is_ahead <= 1'b0;
            is_behind <= proves_behind;
        end
        if (rst) begin
            is_first <= 1'b1;
            missed <= 1'b0;
            has_tlast <= 1'b0;
            is_ahead <= 1'b0;
            is_behind <= 1'b0;
        end
    end

    // ---- Assumed of the sources
    logic leader_held;
    logic follower_held;
    proof_held leader_rule (
        .clk, .rst, .beat(leader_tlast), .valid(leader_tvalid), .ready(leader_tready), .stalled(), .held(leader_held)
    );
    proof_held follower_rule (
        .clk, .rst, .beat(follower_tlast), .valid(follower_tvalid), .ready(follower_tready),
        .stalled(), .held(follower_held)
    );
    always_comb if (started) each_source_holds_a_stalled_beat: assume (leader_held && follower_held);

    // ---- Properties
    logic stalled;
    logic held;
    proof_held #(.WIDTH(2)) output_rule (.clk, .rst, .beat({waiting, wrong}), .valid, .ready, .stalled, .held);

    wire follower_is_there = is_ahead || (follower_tvalid && !is_behind);
    always_comb if (rst) tready_is_low_in_a_reset: assert (!leader_tready && !follower_tready);
    always_comb if (started) begin
        a_stalled_pair_stays_as_it_is: assert (held);
        a_pair_is_offered_exactly_when_both_are_there: assert (valid == (leader_tvalid && follower_is_there));
        if (!rst) begin
            the_leader_gives_one_beat_to_each_pair: assert (leader_taken == given);
            if (!is_behind) so_does_the_follower_unless_it_has_slipped: assert (follower_taken == (given && !is_ahead));
            if (is_behind) a_follower_that_is_behind_is_dropped_without_delay: assert (follower_tready);
        end
        if (valid) begin
            waiting_marks_the_pairs_without_a_follower: assert (waiting == is_ahead);
            wrong_marks_the_frames_that_may_be_out_of_step: assert (wrong == is_suspect);
        end
    end

    // ---- Lemmas
    (* hierconn *) wire [1:0] \dut.state ;
    (* hierconn *) wire \dut.saw_tlast ;
    (* hierconn *) wire \dut.dropping ;
    localparam logic [1:0] UNKNOWN = 2'd0;  // each as in isac_join
    localparam logic [1:0] IN_STEP = 2'd1;
    localparam logic [1:0] AHEAD = 2'd2;
    localparam logic [1:0] BEHIND = 2'd3;

    always_comb if (started) begin
        if (is_first) lemma_the_first_state_is_unknown: assert (\dut.state == UNKNOWN && !missed);
        if (was_in_step) lemma_the_state_is_in_step: assert (\dut.state == IN_STEP);
        if (missed) lemma_the_state_tells_the_slip: assert (\dut.state == (had_tlast ? AHEAD : BEHIND));
        lemma_the_frame_follows_the_model: assert (\dut.saw_tlast == has_tlast && waiting == is_ahead);
        lemma_dropping_follows_the_model: assert (\dut.dropping == is_behind && !(is_ahead && is_behind));
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        a_pair_is_stalled: cover (running && stalled);
        both_frames_end_together: cover (running && frame_ends && pair_has_tlast);
        a_frame_is_marked_wrong: cover (running && given && is_suspect);
        the_follower_waits_for_the_leader: cover (running && frame_ends && is_ahead);
        the_follower_is_dropped_to_its_tlast: cover (running && is_behind && follower_taken && follower_tlast);
        a_reset_comes_while_the_follower_waits: cover (started && rst && is_ahead);
    end
endmodule
