// isac_pipe against a model: a delay of LATENCY enabled clocks, and then a queue. Every input is free.
(* proof *)
module isac_pipe_proof #(
    parameter int LATENCY = 0,  // each as in isac_pipe
    parameter int WIDTH = 8,
    parameter int USER_W = 1,
    parameter int GATHER = 0
) (
    input logic clk,
    input logic rst,
    input logic valid,
    input logic last,
    input logic [USER_W-1:0] user,
    input logic [WIDTH-1:0] result,
    input logic [USER_W-1:0] raised,
    input logic m_axis_tready
);
    localparam logic [USER_W-1:0] GATHER_MASK = USER_W'(GATHER);
    localparam int BEAT_W = 1 + USER_W + WIDTH;

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic ce;
    logic [WIDTH-1:0] m_axis_tdata;
    logic [USER_W-1:0] m_axis_tuser;
    logic m_axis_tlast;
    logic m_axis_tvalid;
    isac_pipe #(.LATENCY(LATENCY), .WIDTH(WIDTH), .USER_W(USER_W), .GATHER(GATHER)) dut (
        .clk, .rst, .ce, .valid, .last, .user, .result, .raised,
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
    wire [BEAT_W-1:0] shown = {m_axis_tlast, m_axis_tuser, m_axis_tdata};

    // ---- The model's delay. Entry i of each history is the input of i enabled clocks ago.
    logic [LATENCY:0] earlier_valid;
    logic [LATENCY:0] earlier_last;
    logic [USER_W*(LATENCY+1)-1:0] earlier_user;
    wire [LATENCY:0] valid_history = {earlier_valid, valid};
    wire [LATENCY:0] last_history = {earlier_last, last};
    wire [USER_W*(LATENCY+1)-1:0] user_history = {earlier_user, user};

    always_ff @(posedge clk) begin
        if (ce) begin
            earlier_valid <= valid_history;
            earlier_last <= last_history;
            earlier_user <= user_history;
        end
        if (rst) earlier_valid <= '0;
    end

    // ---- The beat that leaves the datapath
    wire arriving = ce && valid_history[LATENCY];
    wire arriving_last = last_history[LATENCY];
    wire [USER_W-1:0] own_flags = user_history[USER_W*LATENCY+:USER_W] | raised;

    logic [USER_W-1:0] frame_flags;  // the OR over the frame's earlier beats
    always_ff @(posedge clk) begin
        if (arriving) frame_flags <= arriving_last ? '0 : frame_flags | own_flags;
        if (rst) frame_flags <= '0;
    end

    wire [USER_W-1:0] passed_flags = own_flags & ~GATHER_MASK;
    wire [USER_W-1:0] gathered_flags = arriving_last ? (frame_flags | own_flags) & GATHER_MASK : '0;
    wire [BEAT_W-1:0] arrival = {arriving_last, passed_flags | gathered_flags, result};

    // ---- The model's queue, of the beats that have left the datapath and that the sink has not taken
    logic [1:0] waiting;
    logic [BEAT_W-1:0] oldest;
    logic [BEAT_W-1:0] second;
    wire leaving = waiting != 0 && m_axis_tready;
    wire [1:0] staying = waiting - leaving;

    always_ff @(posedge clk) begin
        if (leaving) oldest <= second;
        if (arriving && staying == 0) oldest <= arrival;
        if (arriving && staying == 1) second <= arrival;
        waiting <= rst ? '0 : staying + arriving;
    end

    // ---- Properties
    logic stalled;
    logic held;
    proof_held #(.WIDTH(BEAT_W)) output_rule (
        .clk, .rst, .beat(shown), .valid(m_axis_tvalid), .ready(m_axis_tready), .stalled, .held
    );

    always_comb if (started) begin
        a_stalled_beat_stays_as_it_is: assert (held);
        tvalid_is_high_exactly_while_a_beat_waits: assert (m_axis_tvalid == (waiting != 0));
        the_datapath_stops_exactly_while_two_beats_wait: assert (ce == (waiting < 2));
        if (waiting != 0) the_output_is_the_oldest_beat_with_its_tlast_and_flags: assert (shown == oldest);
    end

    // ---- Lemmas
    (* hierconn *) wire [LATENCY-1:0] \dut.valid_line.registers.line ;
    (* hierconn *) wire [LATENCY-1:0] \dut.last_line.registers.line ;
    (* hierconn *) wire [USER_W*LATENCY-1:0] \dut.user_line.registers.line ;
    (* hierconn *) wire [USER_W-1:0] \dut.gathered ;
    (* hierconn *) wire [WIDTH-1:0] \dut.skid_data ;
    (* hierconn *) wire [USER_W-1:0] \dut.skid_flags ;
    (* hierconn *) wire \dut.skid_last ;
    wire [BEAT_W-1:0] skid = {\dut.skid_last , \dut.skid_flags , \dut.skid_data };

    logic lines_agree;
    always_comb begin
        lines_agree = 1'b1;
        for (int i = 0; i < LATENCY; i++) begin
            lines_agree &= \dut.valid_line.registers.line [i] == earlier_valid[i];
            if (earlier_valid[i]) begin
                lines_agree &= \dut.last_line.registers.line [i] == earlier_last[i];
                lines_agree &= \dut.user_line.registers.line [USER_W*i+:USER_W] == earlier_user[USER_W*i+:USER_W];
            end
        end
    end

    always_comb if (started) begin
        lemma_at_most_two_beats_wait: assert (waiting <= 2);
        lemma_the_delay_lines_hold_the_history: assert (lines_agree);
        lemma_gathered_holds_the_flags_of_the_frame: assert (\dut.gathered == (frame_flags & GATHER_MASK));
        if (waiting == 2) lemma_the_skid_is_the_second_beat: assert (skid == second);
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    wire gathering = (frame_flags & ~own_flags & GATHER_MASK) != 0;
    always_comb begin
        a_beat_is_stalled: cover (running && stalled);
        a_beat_leaves_while_another_waits: cover (running && leaving && waiting == 2);
        a_beat_leaves_while_another_arrives: cover (running && leaving && arriving);
        a_last_beat_gathers_an_earlier_flag: cover (running && arriving && arriving_last && gathering);
        a_reset_comes_while_two_beats_wait: cover (started && rst && waiting == 2);
    end
endmodule
