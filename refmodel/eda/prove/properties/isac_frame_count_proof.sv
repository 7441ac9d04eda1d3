// isac_frame_count against a model that measures each frame at its input, and each part of one at its output.
// The source keeps the rules of AXI4-Stream, and may put tlast anywhere. m_axis_tready is free.
(* proof *)
module isac_frame_count_proof #(
    parameter int SIZE = 64,  // each as in isac_frame_count
    parameter int OVERRUN = (SIZE - 1) / 2
) (
    input logic clk,
    input logic rst,
    input logic [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input logic s_axis_tlast,
    input logic s_axis_tvalid,
    input logic m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int BEAT_W = 1 + FLAG_W;
    localparam int LENGTH_W = $clog2(2 * SIZE + 1);

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic s_axis_tready;
    logic [FLAG_W-1:0] m_axis_tuser;
    logic m_axis_tlast;
    logic m_axis_tvalid;
    isac_frame_count #(.SIZE(SIZE), .OVERRUN(OVERRUN)) dut (
        .clk, .rst,
        .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
    wire taken = s_axis_tvalid && s_axis_tready;
    wire given = m_axis_tvalid && m_axis_tready;
    wire frame_ends = taken && s_axis_tlast;

    // ---- The length of the frame, with this beat. Past 2 SIZE it goes back by SIZE.
    logic [LENGTH_W-1:0] length;
    wire is_long = length > SIZE;
    wire [LENGTH_W-1:0] rest = is_long ? length - SIZE : length;  // from 1 to SIZE

    always_ff @(posedge clk) begin
        if (taken) length <= length == 2 * SIZE ? SIZE + 1 : length + 1'b1;
        if (rst || frame_ends) length <= 1;
    end

    // ---- The parts of the frame: the first has up to SIZE + OVERRUN beats, and each later one up to SIZE
    logic [LENGTH_W-1:0] room;  // beats that may follow this one in its part
    wire part_ends = s_axis_tlast || room == 0;

    always_ff @(posedge clk) begin
        if (taken) room <= room == 0 ? SIZE - 1 : room - 1'b1;
        if (rst || frame_ends) room <= SIZE + OVERRUN - 1;
    end

    // ---- Whether this frame's tlast shows that one frame too many has left
    logic has_partner;  // a frame came before, and it belongs to no pair yet
    logic [LENGTH_W-1:0] partner_rest;
    logic partner_is_runt;
    wire is_runt = 2 * length <= SIZE;
    wire is_late = is_long && rest > OVERRUN && 2 * rest < SIZE;
    wire is_stray = has_partner && partner_rest + rest == SIZE && (is_runt || partner_is_runt);
    logic unwanted;  // this part is to be dropped

    always_ff @(posedge clk) begin
        if (frame_ends) begin
            has_partner <= !is_stray;
            partner_rest <= rest;
            partner_is_runt <= is_runt;
        end
        if (taken && part_ends) unwanted <= s_axis_tlast && (is_late || is_stray);
        if (rst) begin
            has_partner <= 1'b0;
            unwanted <= 1'b0;
        end
    end

    // ---- Whether all is well: the frame before had SIZE beats, or there was none, and this one has not run on
    logic follows_right_frame;
    always_ff @(posedge clk) begin
        if (frame_ends) follows_right_frame <= length == SIZE;
        if (rst) follows_right_frame <= 1'b1;
    end

    wire runs_on = is_long || (length == SIZE && !s_axis_tlast);
    wire all_is_well = follows_right_frame && !runs_on;
    wire [FLAG_W-1:0] raised_flags = runs_on ? isac_pkg::WRONG_TLAST : '0;

    // ---- Assumed of the source
    wire [BEAT_W-1:0] offered = {s_axis_tlast, s_axis_tuser};
    logic input_held;
    proof_held #(.WIDTH(BEAT_W)) input_rule (
        .clk, .rst, .beat(offered), .valid(s_axis_tvalid), .ready(s_axis_tready), .stalled(), .held(input_held)
    );
    always_comb if (started) the_source_holds_a_stalled_beat: assume (input_held);

    // ---- Properties
    wire [BEAT_W-1:0] shown = {m_axis_tlast, m_axis_tuser};
    logic stalled;
    logic held;
    proof_held #(.WIDTH(BEAT_W)) output_rule (
        .clk, .rst, .beat(shown), .valid(m_axis_tvalid), .ready(m_axis_tready), .stalled, .held
    );

    always_comb if (rst) tready_is_low_in_a_reset: assert (!s_axis_tready);
    always_comb if (started) begin
        a_stalled_beat_stays_as_it_is: assert (held);
        only_the_part_after_a_late_or_stray_tlast_is_dropped: assert (m_axis_tvalid == (s_axis_tvalid && !unwanted));
        if (unwanted && !rst) a_part_is_dropped_without_delay: assert (s_axis_tready);
        if (!unwanted && !rst) a_beat_is_taken_exactly_when_it_is_given: assert (taken == given);
        if (m_axis_tvalid) begin
            tlast_passes_and_is_added_only_at_a_cut: assert (m_axis_tlast == part_ends);
            flags_pass_and_a_frame_that_runs_on_is_flagged: assert (m_axis_tuser == (s_axis_tuser | raised_flags));
        end
        if (all_is_well && s_axis_tvalid) right_frames_pass_as_they_are: assert (m_axis_tvalid && shown == offered);
    end

    // ---- Lemmas
    localparam int PLACE_W = $clog2(SIZE + 1);
    (* hierconn *) wire [PLACE_W-1:0] \dut.place ;
    (* hierconn *) wire \dut.overran ;
    (* hierconn *) wire [PLACE_W-1:0] \dut.pair_place ;
    (* hierconn *) wire \dut.follows_runt ;
    (* hierconn *) wire \dut.dropping ;
    wire [PLACE_W-1:0] pair_place = has_partner ? SIZE - 1 - partner_rest : -1;
    wire [LENGTH_W-1:0] next_cut = length <= SIZE + OVERRUN ? SIZE + OVERRUN : 2 * SIZE + OVERRUN;

    always_comb if (started) begin
        lemma_the_length_is_in_range: assert (length >= 1 && length <= 2 * SIZE);
        lemma_the_place_follows_the_length: assert (\dut.place == rest - 1 && \dut.overran == is_long);
        lemma_the_room_reaches_to_the_next_cut: assert (room == LENGTH_W'(next_cut - length));
        lemma_pair_place_completes_the_partner: assert (\dut.pair_place == pair_place);
        lemma_dropping_follows_the_model: assert (\dut.dropping == unwanted);
        if (follows_right_frame) lemma_nothing_is_dropped_after_a_right_frame: assert (!unwanted);
        if (has_partner) begin
            lemma_the_partner_is_in_range: assert (partner_rest >= 1 && partner_rest <= SIZE);
            lemma_follows_runt_follows_the_model: assert (\dut.follows_runt == partner_is_runt);
        end
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        a_beat_is_stalled: cover (running && stalled);
        a_right_frame_passes: cover (running && frame_ends && all_is_well && length == SIZE);
        a_frame_is_cut: cover (running && given && room == 0 && !s_axis_tlast);
        a_tlast_is_late: cover (running && frame_ends && is_late);
        a_tlast_was_stray: cover (running && frame_ends && is_stray);
        a_frame_is_dropped_while_the_sink_stalls: cover (running && frame_ends && unwanted && !m_axis_tready);
        a_reset_comes_while_a_frame_is_dropped: cover (started && rst && unwanted);
    end
endmodule
