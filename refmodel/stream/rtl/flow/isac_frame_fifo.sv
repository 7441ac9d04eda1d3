// A queue behind a source that cannot wait. A frame for which there is no room is dropped whole. Latency 4.
//
// The room is judged at a frame's first word, so its words may leave before its last has come.
`default_nettype none
module isac_frame_fifo #(
    parameter int WIDTH = 8,   // bits of a word
    parameter int FRAME = 10,  // the most words in a frame
    parameter int DEPTH = 16   // words in the memory: a power of two, and at least FRAME + 2
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] in_data,
    input  wire  in_last,
    input  wire  in_valid,
    output logic [WIDTH-1:0] out_data,
    output logic out_last,
    output logic out_valid,
    input  wire  out_ready,
    output logic dropped  // high for one clock after the last word of a frame that was dropped
);
    localparam int LEVEL_W = $clog2(DEPTH) + 1;
    localparam int UNSEEN = 2;  // words that may have been let in since `has_room` was worked out

    generate
        if (DEPTH < FRAME + UNSEEN) begin : check_depth
            ERROR_DEPTH_must_be_at_least_FRAME_plus_2 stop ();
        end
    endgenerate

    logic [LEVEL_W-1:0] level;
    logic has_room;
    always_ff @(posedge clk) has_room <= rst || level <= LEVEL_W'(DEPTH - FRAME - UNSEEN);

    // ---- Stage 0: whether this word's frame is let in
    logic is_first_s0;
    logic was_let_in;
    wire is_let_in_s0 = is_first_s0 ? has_room : was_let_in;
    always_ff @(posedge clk) begin
        if (rst) is_first_s0 <= 1'b1;
        else if (in_valid) is_first_s0 <= in_last;
        if (in_valid) was_let_in <= is_let_in_s0;
    end

    // ---- Stage 1: write it
    logic [WIDTH:0] word_s1;
    logic writing_s1;
    always_ff @(posedge clk) begin
        word_s1 <= {in_last, in_data};
        writing_s1 <= in_valid && is_let_in_s0 && !rst;
        dropped <= in_valid && in_last && !is_let_in_s0 && !rst;
    end

    logic unused_ready;
    isac_fifo #(.WIDTH(WIDTH + 1), .DEPTH(DEPTH)) fifo (
        .clk, .rst, .in_data(word_s1), .in_valid(writing_s1), .in_ready(unused_ready),
        .out_data({out_last, out_data}), .out_valid, .out_ready, .level
    );
endmodule
`default_nettype wire
