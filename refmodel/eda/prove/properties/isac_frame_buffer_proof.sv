// isac_frame_buffer against a model that counts the beats written and read, and against a memory at its addresses.
// The solver chooses one index of the memory to watch, so what holds for that index holds for all.
(* proof *)
module isac_frame_buffer_proof #(
    parameter int SIZE = 64,  // each as in isac_frame_buffer
    parameter int FIRST = 0,
    parameter int COUNT = SIZE
) (
    input logic clk,
    input logic rst,
    input logic ce,
    input logic writing,
    input logic [isac_pkg::FLAG_W-1:0] write_flags,
    input logic write_data  // one bit stands for a word, since the module never sees the data
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int INDEX_W = $clog2(SIZE);

    logic started;
    proof_start first_clock (.clk, .rst, .started);

    logic write_bank;
    logic [INDEX_W-1:0] write_index;
    logic reading;
    logic read_last;
    logic [FLAG_W-1:0] read_flags;
    logic read_bank;
    logic [INDEX_W-1:0] read_index;
    isac_frame_buffer #(.SIZE(SIZE), .FIRST(FIRST), .COUNT(COUNT)) dut (
        .clk, .rst, .ce,
        .writing, .write_flags, .write_bank, .write_index,
        .reading, .read_last, .read_flags, .read_bank, .read_index
    );

    // ---- The user's memory, at the watched index of each bank
    (* anyconst *) logic [INDEX_W-1:0] watched;
    logic [1:0] memory;
    wire beat_written = ce && writing;
    always_ff @(posedge clk) begin
        if (beat_written && write_index == watched) memory[write_bank] <= write_data;
    end

    // ---- The model of the frame that is coming in
    logic [INDEX_W-1:0] beats_in;
    logic [FLAG_W-1:0] incoming_flags;
    logic incoming_word;  // its beat number `watched`
    wire frame_ends = beat_written && beats_in == SIZE - 1;
    wire watched_word = beats_in == watched ? write_data : incoming_word;

    always_ff @(posedge clk) begin
        if (beat_written) begin
            beats_in <= frame_ends ? '0 : beats_in + 1'b1;
            incoming_flags <= frame_ends ? '0 : incoming_flags | write_flags;
            incoming_word <= watched_word;
        end
        if (rst) begin
            beats_in <= '0;
            incoming_flags <= '0;
        end
    end

    // ---- The model of the frame that is going out
    logic [INDEX_W+1:0] beats_owed;
    logic [FLAG_W-1:0] outgoing_flags;
    logic outgoing_word;
    wire owing = beats_owed != 0;
    wire [INDEX_W:0] position = FIRST + COUNT - beats_owed;  // modulo 2 SIZE
    wire [INDEX_W-1:0] due_index = position[INDEX_W-1:0];

    always_ff @(posedge clk) begin
        if (ce && owing) beats_owed <= beats_owed - 1'b1;
        if (frame_ends) begin
            beats_owed <= COUNT;
            outgoing_flags <= incoming_flags | write_flags;
            outgoing_word <= watched_word;
        end
        if (rst) beats_owed <= '0;
    end

    // ---- Assumed. With COUNT up to SIZE no input can break it, so nothing is assumed there.
    wire overtaking = frame_ends && beats_owed > 1;
    always_comb if (started && COUNT > SIZE) frames_end_at_least_COUNT_enabled_clocks_apart: assume (!overtaking);

    // ---- Properties
    wire reading_watched = owing && due_index == watched;
    always_comb if (started) begin
        beats_are_written_in_order: assert (write_index == beats_in);
        each_frame_is_read_at_once_for_COUNT_beats: assert (reading == owing);
        if (owing) begin
            beats_are_read_in_order_from_FIRST: assert (read_index == due_index);
            read_last_marks_the_last_beat_alone: assert (read_last == (beats_owed == 1));
            the_flags_are_those_of_the_whole_frame: assert (read_flags == outgoing_flags);
            the_bank_that_is_read_is_not_written: assert (read_bank != write_bank);
        end
        if (reading_watched) a_read_gives_the_word_that_its_frame_wrote: assert (memory[read_bank] == outgoing_word);
    end

    // ---- Lemmas
    (* hierconn *) wire [FLAG_W-1:0] \dut.gathered ;
    (* hierconn *) wire [INDEX_W:0] \dut.read_position ;

    always_comb if (started) begin
        lemma_at_most_COUNT_beats_are_owed: assert (beats_owed <= COUNT);
        lemma_gathered_holds_the_incoming_flags: assert (\dut.gathered == incoming_flags);
        if (beats_in > watched) lemma_the_incoming_word_is_stored: assert (memory[write_bank] == incoming_word);
        if (owing) begin
            lemma_reading_keeps_ahead_of_writing: assert (beats_in + beats_owed <= COUNT);
            lemma_read_position_follows_the_model: assert (\dut.read_position == position);
            lemma_the_outgoing_word_is_stored: assert (memory[read_bank] == outgoing_word);
        end
    end

    // ---- Cases that must be reachable
    wire running = started && !rst;
    always_comb begin
        the_watched_word_is_read_during_a_write: cover (running && reading_watched && beat_written);
        a_frame_ends_as_the_one_ahead_is_read_out: cover (running && frame_ends && beats_owed == 1);
        the_last_beat_is_stalled: cover (running && beats_owed == 1 && !ce);
        a_frame_is_read_with_flags: cover (running && owing && outgoing_flags != 0);
        the_first_bank_is_read: cover (running && owing && !read_bank);
        the_second_bank_is_read: cover (running && owing && read_bank);
        a_reset_comes_while_a_frame_is_read: cover (started && rst && owing);
    end
endmodule
