// isac_ccdm_slots, with its framer, against a model that follows each block from s_axis to its last read.
// The ring is any that keeps the two assumptions below. Nothing is assumed of s_axis or of `ce`.
(* proof *)
module isac_ccdm_slots_proof #(
    parameter int IN_W = 16,  // each as in isac_ccdm_slots
    parameter int IN_COUNT = 65,
    parameter int IN_INDEX_W = 7,
    parameter int OUT_COUNT = 792,
    parameter int OUT_INDEX_W = 10,
    parameter int PROFILES = 1,
    parameter int PROFILE_W = 1
) (
    input logic clk,
    input logic rst,
    input logic [IN_W-1:0] s_axis_tdata,
    input logic [PROFILE_W-1:0] s_axis_tuser,
    input logic s_axis_tlast,
    input logic s_axis_tvalid,
    input logic [isac_pkg::CCDM_SLOT_W-1:0] ring_slot,
    input logic finish,
    input logic ce
);
    localparam int SLOTS = isac_pkg::CCDM_SLOTS;
    localparam int SLOT_W = isac_pkg::CCDM_SLOT_W;

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic s_axis_tready;
    logic loading;
    logic [SLOT_W-1:0] load_slot;
    logic [IN_INDEX_W-1:0] load_index;
    logic [IN_W-1:0] load_data;
    logic [PROFILE_W-1:0] load_profile;
    logic start;
    logic reading;
    logic read_last;
    logic [SLOT_W-1:0] read_slot;
    logic [OUT_INDEX_W-1:0] read_index;
    logic [PROFILE_W-1:0] read_profile;
    logic read_wrong_tlast;
    isac_ccdm_slots #(
        .IN_W(IN_W), .IN_COUNT(IN_COUNT), .IN_INDEX_W(IN_INDEX_W), .OUT_COUNT(OUT_COUNT), .OUT_INDEX_W(OUT_INDEX_W),
        .PROFILES(PROFILES), .PROFILE_W(PROFILE_W)
    ) dut (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .loading, .load_slot, .load_index, .load_data, .load_profile,
        .ring_slot, .start, .finish,
        .ce, .reading, .read_last, .read_slot, .read_index, .read_profile, .read_wrong_tlast
    );

    // ---- The model of the block that is coming in
    logic [IN_INDEX_W-1:0] place;  // its beats so far
    logic filling;                 // its tlast came early, so a zero enters in each clock
    logic surplus;                 // the block before ran on, and its tlast has not come
    logic [PROFILE_W-1:0] block_profile;
    logic block_is_wrong;

    wire taken = s_axis_tvalid && s_axis_tready;
    wire kept = taken && !surplus;
    wire entering = kept || filling;
    wire at_end = place == IN_COUNT - 1;

    always_ff @(posedge clk) begin
        if (entering) begin
            place <= at_end ? '0 : place + 1'b1;
            filling <= !at_end && (filling || s_axis_tlast);
            if (place == 0) block_profile <= s_axis_tuser < PROFILES ? s_axis_tuser : PROFILES - 1;
            if (at_end) block_is_wrong <= filling || !s_axis_tlast;
        end
        if (taken) surplus <= (surplus || at_end) && !s_axis_tlast;
        if (rst) begin
            place <= '0;
            filling <= 1'b0;
            surplus <= 1'b0;
        end
    end

    // ---- The same a clock later, when a beat is due to be loaded
    logic load_due;
    logic [IN_INDEX_W-1:0] due_index;
    logic [IN_W-1:0] due_data;
    logic complete;  // the whole block has entered, and it has not started

    always_ff @(posedge clk) begin
        load_due <= entering && !rst;
        due_index <= place;
        due_data <= filling ? '0 : s_axis_tdata;
        if (entering && at_end) complete <= 1'b1;
        if (start || rst) complete <= 1'b0;
    end

    // ---- The model of the blocks that have started and are not read out. They fill the slots from `oldest` on.
    logic [SLOT_W-1:0] oldest;
    logic [SLOT_W:0] under_way;
    logic [SLOTS-1:0] done;  // the slot's block has finished
    logic [SLOTS-1:0] slot_is_wrong;
    logic [PROFILE_W*SLOTS-1:0] slot_profiles;
    logic [OUT_INDEX_W-1:0] beats_read;  // of the oldest

    wire [SLOT_W+1:0] past_newest = oldest + under_way;
    wire [SLOT_W-1:0] next_slot = past_newest < SLOTS ? past_newest : past_newest - SLOTS;
    wire beat_read = ce && reading;
    wire block_read = beat_read && beats_read == OUT_COUNT - 1;

    logic [SLOTS-1:0] in_use;
    always_comb begin
        for (int s = 0; s < SLOTS; s++) in_use[s] = (s >= oldest && s < past_newest) || s + SLOTS < past_newest;
    end

    always_ff @(posedge clk) begin
        under_way <= under_way + start - block_read;
        if (beat_read) beats_read <= block_read ? '0 : beats_read + 1'b1;
        if (block_read) oldest <= oldest == SLOTS - 1 ? '0 : oldest + 1'b1;
        for (int s = 0; s < SLOTS; s++) begin
            if (start && next_slot == s) begin
                slot_is_wrong[s] <= block_is_wrong;
                slot_profiles[PROFILE_W*s+:PROFILE_W] <= block_profile;
            end
            if (finish && ring_slot == s) done[s] <= 1'b1;
            if (block_read && oldest == s) done[s] <= 1'b0;
        end
        if (rst) begin
            under_way <= '0;
            beats_read <= '0;
            oldest <= '0;
            done <= '0;
        end
    end

    // ---- What is due in this clock, because it was possible in the last
    wire has_room = !complete && under_way < SLOTS;
    wire waits_to_start = complete && !load_due;
    logic had_room;
    logic start_due;
    logic read_due;

    always_ff @(posedge clk) begin
        had_room <= has_room && !rst;
        start_due <= waits_to_start && !start && ring_slot == next_slot && !rst;
        read_due <= done[oldest] && !block_read && !rst;
    end
    wire is_open = has_room && had_room;

    // ---- Assumed of the ring
    logic was_reset;
    logic [SLOT_W-1:0] previous_ring_slot;
    always_ff @(posedge clk) begin
        was_reset <= rst;
        previous_ring_slot <= ring_slot;
    end

    wire ring_slot_runs = ring_slot < SLOTS && in_use[ring_slot] && !done[ring_slot];
    always_comb if (started) begin
        if (!was_reset) the_ring_moves_in_each_clock: assume (ring_slot != previous_ring_slot);
        if (finish) only_a_running_block_finishes: assume (ring_slot_runs);
    end

    // ---- Properties
    wire holds_profile = place != 0 || complete;
    wire [PROFILE_W-1:0] oldest_profile = slot_profiles[PROFILE_W*oldest+:PROFILE_W];
    wire can_take = surplus || (is_open && !filling);
    always_comb if (rst) tready_is_low_in_a_reset: assert (!s_axis_tready);
    always_comb if (started) begin
        if (!rst) tready_is_high_exactly_for_a_free_slot_or_surplus: assert (s_axis_tready == can_take);
        each_beat_is_loaded_once: assert (loading == load_due);
        if (load_due) begin
            beats_are_loaded_unchanged_and_in_order: assert (load_data == due_data && load_index == due_index);
            blocks_are_loaded_into_the_free_slots_in_turn: assert (load_slot == next_slot && !in_use[load_slot]);
        end
        if (holds_profile) the_profile_holds_until_the_start: assert (load_profile == block_profile);
        a_block_starts_once_when_its_slot_comes_round: assert (start == start_due);
        the_oldest_block_is_read_once_it_has_finished: assert (reading == read_due);
        if (read_due) begin
            blocks_and_beats_are_read_in_order: assert (read_slot == oldest && read_index == beats_read);
            read_last_marks_the_last_beat_alone: assert (read_last == (beats_read == OUT_COUNT - 1));
            a_block_keeps_its_profile: assert (read_profile == oldest_profile);
            a_block_keeps_its_flag: assert (read_wrong_tlast == slot_is_wrong[oldest]);
        end
    end

    // ---- Lemmas
    (* hierconn *) wire [$clog2(IN_COUNT+1)-1:0] \dut.framer.turn ;
    (* hierconn *) wire \dut.framer.taking ;
    (* hierconn *) wire \dut.framer.giving ;
    (* hierconn *) wire \dut.framer.last_take ;
    (* hierconn *) wire \dut.framer.last ;
    (* hierconn *) wire \dut.framer.ended ;
    (* hierconn *) wire \dut.framer.dropping ;
    (* hierconn *) wire \dut.accepting ;
    (* hierconn *) wire \dut.framed_first ;
    (* hierconn *) wire \dut.loaded ;
    (* hierconn *) wire [SLOTS-1:0] \dut.busy ;
    (* hierconn *) wire [SLOTS-1:0] \dut.finished ;
    (* hierconn, mem2reg *) wire \dut.wrong_tlast [0:SLOTS-1];
    (* hierconn, mem2reg *) wire [PROFILE_W-1:0] \dut.profiles [0:SLOTS-1];

    logic slots_agree;
    always_comb begin
        slots_agree = 1'b1;
        for (int s = 0; s < SLOTS; s++) begin
            slots_agree &= \dut.busy [s] == (in_use[s] || (next_slot == s && (is_open || complete)));
            if (complete && next_slot == s) slots_agree &= \dut.wrong_tlast [s] == block_is_wrong;
            if (in_use[s]) begin
                slots_agree &= \dut.wrong_tlast [s] == slot_is_wrong[s];
                slots_agree &= \dut.profiles [s] == slot_profiles[PROFILE_W*s+:PROFILE_W];
            end
        end
    end

    always_comb if (started) begin
        lemma_the_beats_are_in_range: assert (place < IN_COUNT && beats_read < OUT_COUNT);
        lemma_the_slots_are_in_range: assert (oldest < SLOTS && under_way + complete <= SLOTS);
        lemma_the_framer_counts_the_beats: assert (\dut.framer.turn == place && \dut.framed_first == (place == 0));
        lemma_the_framer_always_takes_and_gives: assert (\dut.framer.taking && \dut.framer.giving );
        lemma_the_framer_knows_the_end: assert (\dut.framer.last_take == at_end && \dut.framer.last == at_end);
        lemma_the_framer_knows_the_faults: assert (\dut.framer.ended == filling && \dut.framer.dropping == surplus);
        lemma_accepting_is_a_free_slot: assert (\dut.accepting == is_open);
        lemma_loaded_is_a_block_that_waits: assert (\dut.loaded == waits_to_start);
        lemma_the_pointers_follow_the_model: assert (load_slot == next_slot && read_slot == oldest);
        lemma_read_index_follows_the_model: assert (read_index == beats_read);
        lemma_only_slots_in_use_have_finished: assert (\dut.finished == done && (done & ~in_use) == 0);
        lemma_each_slot_follows_the_model: assert (slots_agree);
        if (place != 0) lemma_a_block_enters_a_free_slot: assert (is_open && !surplus && load_index == place - 1);
        if (filling) lemma_zeros_follow_a_beat: assert (place != 0);
        if (beats_read != 0) lemma_a_block_is_read_to_its_end: assert (read_due);
    end

    // ---- A hint, which narrows the searches from reset and is no part of the proof
    // There are too many long runs to try. So those that outlast FREE_CLOCKS must first fill every slot without delay.
    localparam int FREE_CLOCKS = 20;
    logic [$clog2(FREE_CLOCKS+1)-1:0] clocks = '0;
    logic has_filled = 1'b0;
    logic has_delayed = 1'b0;
    wire source_hurries = s_axis_tvalid && s_axis_tlast == at_end;
    wire ring_hurries = !finish && (ring_slot == next_slot) == (waits_to_start && !start);

    always_ff @(posedge clk) begin
        if (clocks < FREE_CLOCKS) clocks <= clocks + 1'b1;
        if (started && under_way == SLOTS) has_filled <= 1'b1;
        if (started && !has_filled && (rst || !source_hurries || !ring_hurries)) has_delayed <= 1'b1;
    end

    always_comb if (clocks == FREE_CLOCKS) hint_a_long_run_fills_every_slot: assume (!has_delayed);

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        a_short_block_is_filled: cover (running && filling && at_end);
        a_long_block_is_cut: cover (running && surplus && taken && s_axis_tlast);
        a_profile_past_the_last_is_given: cover (running && kept && place == 0 && s_axis_tuser >= PROFILES);
        a_later_block_finishes_first: cover (running && done != 0 && !done[oldest]);
        a_read_is_stalled: cover (running && read_due && !ce);
        a_wrong_block_is_read_out: cover (running && block_read && slot_is_wrong[oldest]);
        a_block_is_read_out_as_another_starts: cover (running && block_read && start);
        a_reset_comes_while_a_block_is_read: cover (started && rst && read_due);
        a_beat_waits_because_every_slot_is_in_use: cover (running && s_axis_tvalid && under_way == SLOTS);
        the_first_slot_is_used_again: cover (running && load_due && next_slot == 0 && oldest != 0);
    end
endmodule
