// isac_prefix against a model that follows the beats taken and given at its ports.
// The source keeps the rules of AXI4-Stream, and may put tlast anywhere. m_axis_tready is free.
(* proof *)
module isac_prefix_proof #(
    parameter int WIDTH = 8,  // each as in isac_prefix
    parameter int PREFIX = 4
) (
    input logic clk,
    input logic rst,
    input logic [WIDTH-1:0] s_axis_tdata,
    input logic [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input logic s_axis_tlast,
    input logic s_axis_tvalid,
    input logic m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int BEAT_W = 1 + FLAG_W + WIDTH;

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic s_axis_tready;
    logic [WIDTH-1:0] m_axis_tdata;
    logic [FLAG_W-1:0] m_axis_tuser;
    logic m_axis_tlast;
    logic m_axis_tvalid;
    isac_prefix #(.WIDTH(WIDTH), .PREFIX(PREFIX)) dut (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
    wire [BEAT_W-1:0] shown = {m_axis_tlast, m_axis_tuser, m_axis_tdata};

    // ---- The model
    logic [$clog2(PREFIX+2)-1:0] place;  // how much of the prefix is over
    logic cut_short;                     // the frame ended within it, so each clock counts for a beat
    logic [FLAG_W-1:0] prefix_flags;
    wire in_prefix = place < PREFIX;
    wire passing = !in_prefix && !cut_short;
    wire taken = s_axis_tvalid && s_axis_tready;
    wire given = m_axis_tvalid && m_axis_tready;

    always_ff @(posedge clk) begin
        if (in_prefix && (taken || cut_short)) place <= place + 1'b1;
        if (in_prefix && taken) begin
            cut_short <= s_axis_tlast;
            prefix_flags <= prefix_flags | s_axis_tuser;
        end
        if (rst || (given && m_axis_tlast)) begin
            place <= '0;
            cut_short <= 1'b0;
            prefix_flags <= '0;
        end
    end

    wire [BEAT_W-1:0] passed_beat = {s_axis_tlast, s_axis_tuser | prefix_flags, s_axis_tdata};
    wire [BEAT_W-1:0] zero_beat = {1'b1, prefix_flags, WIDTH'(0)};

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
    proof_held #(.WIDTH(BEAT_W)) output_rule (
        .clk, .rst, .beat(shown), .valid(m_axis_tvalid), .ready(m_axis_tready), .stalled, .held
    );

    always_comb if (started) begin
        a_stalled_beat_stays_as_it_is: assert (held);
        a_beat_is_offered_exactly_when_one_is_due: assert (m_axis_tvalid == (passing ? s_axis_tvalid : !in_prefix));
        if (in_prefix && !cut_short) the_prefix_is_dropped_without_delay: assert (s_axis_tready);
        if (cut_short) the_next_frame_waits_for_a_short_one_to_leave: assert (!s_axis_tready);
        if (passing) a_beat_is_taken_exactly_when_it_is_given: assert (taken == given);
        if (passing && m_axis_tvalid) a_beat_passes_with_the_flags_of_its_prefix: assert (shown == passed_beat);
        if (cut_short && m_axis_tvalid) a_frame_that_ends_in_its_prefix_leaves_as_a_zero: assert (shown == zero_beat);
    end

    // ---- Lemmas
    localparam int COUNT_W = PREFIX > 1 ? $clog2(PREFIX) : 1;
    (* hierconn *) wire \dut.skipping ;
    (* hierconn *) wire [COUNT_W-1:0] \dut.skipped ;
    (* hierconn *) wire \dut.ended ;
    (* hierconn *) wire [FLAG_W-1:0] \dut.gathered ;

    always_comb if (started) begin
        lemma_skipping_is_the_prefix: assert (\dut.skipping == in_prefix);
        lemma_the_frame_follows_the_model: assert (\dut.ended == cut_short && \dut.gathered == prefix_flags);
        if (in_prefix) lemma_skipped_is_the_place: assert (\dut.skipped == place);
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        a_beat_of_the_input_is_stalled: cover (running && stalled && passing);
        a_zero_is_stalled: cover (running && stalled && cut_short);
        a_prefix_is_dropped_while_the_sink_stalls: cover (running && in_prefix && taken && !m_axis_tready);
        a_frame_ends_with_a_flag_of_its_prefix: cover (running && passing && given && m_axis_tlast && prefix_flags != 0);
        a_frame_ends_early_in_its_prefix: cover (running && in_prefix && cut_short);
        a_reset_comes_within_a_prefix: cover (started && rst && in_prefix && place != 0);
    end
endmodule
