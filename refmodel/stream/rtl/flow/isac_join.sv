// Pairs each beat of a leading stream with one of a following stream, and brings the follower back in step when its
// frames slip against the leader's. tdata goes past it. Latency 0.
//
// The follower's tlast may be left out or tied high, and a single wrong one moves nothing. The follower has slipped
// only if, in two of the leader's frames in a row, its tlast is not on the last beat:
//   - If the first of them held its tlast, it is ahead. At its next tlast it waits for the end of the leader's frame.
//   - If only the second did, it is behind. After that frame it is dropped up to its next tlast.
`default_nettype none
module isac_join (
    input  wire  clk,
    input  wire  rst,
    input  wire  leader_tlast,
    input  wire  leader_tvalid,
    output logic leader_tready,
    input  wire  follower_tlast,
    input  wire  follower_tvalid,
    output logic follower_tready,
    output logic valid,    // there is a pair
    output logic waiting,  // it has no beat of the follower, which is ahead
    output logic wrong,    // it ends a frame in which the follower may have been out of step
    input  wire  ready     // the consumer takes it
);
    // How the leader's last frame ended.
    localparam logic [1:0] UNKNOWN = 2'd0;  // there was none
    localparam logic [1:0] IN_STEP = 2'd1;  // together with the follower's
    localparam logic [1:0] AHEAD = 2'd2;    // after the follower's
    localparam logic [1:0] BEHIND = 2'd3;   // with no tlast of the follower in it
    logic [1:0] state;

    logic saw_tlast;  // the follower had a tlast earlier in this frame
    logic dropping;

    wire follower_offered = waiting || (follower_tvalid && !dropping);
    wire taken = valid && ready;
    wire follower_ends = follower_tlast && !waiting;
    wire must_drop = state == BEHIND && saw_tlast && !follower_ends;

    assign valid = leader_tvalid && follower_offered;
    assign leader_tready = ready && follower_offered && !rst;
    assign follower_tready = (dropping || (ready && leader_tvalid && !waiting)) && !rst;
    assign wrong = leader_tlast && !follower_ends && (saw_tlast || state == IN_STEP);

    always_ff @(posedge clk) begin
        if (rst || (taken && leader_tlast)) begin
            saw_tlast <= 1'b0;
            waiting <= 1'b0;
        end else if (taken && follower_ends) begin
            saw_tlast <= 1'b1;
            waiting <= state == AHEAD;
        end
    end

    always_ff @(posedge clk) begin
        if (rst) begin
            state <= UNKNOWN;
        end else if (taken && leader_tlast) begin
            if (follower_ends || waiting || must_drop) state <= IN_STEP;
            else state <= saw_tlast ? AHEAD : BEHIND;
        end
    end

    always_ff @(posedge clk) begin
        if (rst) dropping <= 1'b0;
        else if (taken && leader_tlast) dropping <= must_drop;
        else if (follower_tvalid && follower_tlast) dropping <= 1'b0;
    end
endmodule
`default_nettype wire
