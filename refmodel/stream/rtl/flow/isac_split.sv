// Cuts a frame of bits into parts, each for a stream of its own. It gives one beat a clock, and takes 4 + PARTS clocks
// more for each frame.
//
// A frame comes in words of 16 bits, the first bit lowest. What is left of its last word is dropped. Each part leaves
// in beats of OUT_W bits, and zeros fill its last. A part of no bits is one such beat.
//
// Frames are counted, and not marked. Each starts once there is a tag, whose lowest bits choose the parts' lengths.
`default_nettype none
module isac_split #(
    parameter int OUT_W = 16,     // bits in a beat of the output, 1 to 16
    parameter int PARTS = 2,      // of a frame
    parameter int PROFILES = 1,   // sets of lengths. A single one serves every profile
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter int TAG_W = 1,      // bits of a tag: those, and any others
    // A list: the bits in each part, for one profile after another
    parameter logic [isac_pkg::ENTRY_W*PARTS*PROFILES-1:0] LENGTHS = {32'd30, 32'd20}
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [TAG_W-1:0] tag,  // of the next frame. It is read when the frame before is done
    input  wire  tag_valid,
    output logic done,             // high for one clock, after a frame's last word was taken
    input  wire  [isac_pkg::WORD_W-1:0] in_data,
    input  wire  in_valid,
    output logic in_ready,
    output logic [OUT_W-1:0] out_data,
    output logic [TAG_W-1:0] out_tag,
    output logic out_last,               // the beat ends its part
    output logic [PARTS-1:0] out_valid,  // one for each part's stream
    input  wire  [PARTS-1:0] out_ready
);
    localparam int WORD_W = isac_pkg::WORD_W;
    localparam int PLACE_W = $clog2(WORD_W);
    localparam int COUNT_W = PLACE_W + 1;
    localparam int PART_W = PARTS > 1 ? $clog2(PARTS) : 1;

    generate
        if (OUT_W < 1 || OUT_W > WORD_W) begin : check_out_w
            ERROR_OUT_W_must_be_1_to_16 stop ();
        end
    endgenerate

    logic ce;    // the pipe stalls the whole module
    logic step;  // and so does a missing word, up to stage 2

    // ---- Stage 0: the frame, and its part
    logic is_busy;
    logic [TAG_W-1:0] frame_tag;
    wire starts = !is_busy && tag_valid;
    always_ff @(posedge clk) begin
        if (rst || done) is_busy <= 1'b0;
        else if (starts) is_busy <= 1'b1;
        if (!is_busy) frame_tag <= tag;
    end

    logic valid_s0;
    logic [PART_W-1:0] part_s0;
    logic [COUNT_W-1:0] count_s0;
    logic ends_part_s0;
    isac_parts #(
        .BEAT(OUT_W), .PARTS(PARTS), .PROFILES(PROFILES), .PROFILE_W(PROFILE_W), .LENGTHS(LENGTHS)
    ) parts (
        .clk, .rst, .starts, .profile(frame_tag[0+:PROFILE_W]), .passes(valid_s0 && step), .ends_part(ends_part_s0),
        .is_open(valid_s0), .part(part_s0), .count(count_s0), .is_spent(ends_part_s0)
    );

    // ---- Stage 1: the next beat, as planned
    logic valid_s1;
    logic [PART_W-1:0] part_s1;
    logic [COUNT_W-1:0] count_s1;
    logic ends_part_s1;
    logic ends_frame_s1;
    isac_valid #(.DEPTH(1)) valid_line_s1 (.clk, .rst, .ce(step), .d(valid_s0), .q(valid_s1));
    always_ff @(posedge clk) begin
        if (step) begin
            part_s1 <= part_s0;
            count_s1 <= count_s0;
            ends_part_s1 <= ends_part_s0;
            ends_frame_s1 <= ends_part_s0 && part_s0 == PART_W'(PARTS - 1);
        end
    end

    // ---- Stage 2: whether the last word that was taken has enough bits left for it
    logic [PLACE_W-1:0] left_s1;
    always_ff @(posedge clk) begin
        if (!is_busy) left_s1 <= '0;
        else if (step && valid_s1) left_s1 <= left_s1 - PLACE_W'(count_s1);  // modulo 16, for any new word
    end

    logic valid_s2;
    logic needs_word_s2;
    logic [PLACE_W-1:0] left_s2;
    logic [PART_W-1:0] part_s2;
    logic [COUNT_W-1:0] count_s2;
    logic ends_part_s2;
    logic ends_frame_s2;
    isac_valid #(.DEPTH(1)) valid_line_s2 (.clk, .rst, .ce(step), .d(valid_s1), .q(valid_s2));
    isac_valid #(.DEPTH(1)) needs_line (
        .clk, .rst, .ce(step), .d(valid_s1 && count_s1 > COUNT_W'(left_s1)), .q(needs_word_s2)
    );
    isac_delay #(.WIDTH(PLACE_W + PART_W + COUNT_W + 2)) plan_line (
        .clk, .ce(step),
        .d({left_s1, part_s1, count_s1, ends_part_s1, ends_frame_s1}),
        .q({left_s2, part_s2, count_s2, ends_part_s2, ends_frame_s2})
    );

    wire has_all_s2 = !needs_word_s2 || in_valid;
    assign step = ce && has_all_s2;
    assign in_ready = ce && needs_word_s2;
    always_ff @(posedge clk) done <= step && valid_s2 && ends_frame_s2 && !rst;

    logic [WORD_W-1:0] last_word;
    always_ff @(posedge clk) if (in_valid && in_ready) last_word <= in_data;

    // ---- Stages 3 and 4: the beat's bits, from that word and the new one
    logic [2*WORD_W-1:0] both_s3;
    logic [COUNT_W-1:0] first_bit_s3;
    logic [OUT_W-1:0] mask_s3;
    logic [OUT_W-1:0] beat_s4;
    always_ff @(posedge clk) begin
        if (ce) begin
            both_s3 <= {in_data, last_word};
            first_bit_s3 <= COUNT_W'(WORD_W) - COUNT_W'(left_s2);
            mask_s3 <= ~({OUT_W{1'b1}} << count_s2);
            beat_s4 <= OUT_W'(both_s3 >> first_bit_s3) & mask_s3;
        end
    end

    logic [PART_W-1:0] out_part;
    logic has_beat;
    assign out_valid = has_beat ? PARTS'(1) << out_part : '0;
    isac_pipe #(.LATENCY(2), .WIDTH(OUT_W), .USER_W(TAG_W + PART_W)) pipe (
        .clk, .rst, .ce, .valid(valid_s2 && has_all_s2), .last(ends_part_s2), .user({frame_tag, part_s2}),
        .result(beat_s4), .raised((TAG_W + PART_W)'(0)),
        .m_axis_tdata(out_data), .m_axis_tuser({out_tag, out_part}), .m_axis_tlast(out_last),
        .m_axis_tvalid(has_beat), .m_axis_tready(|(out_valid & out_ready))
    );
endmodule
`default_nettype wire
