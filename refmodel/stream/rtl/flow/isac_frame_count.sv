// Keeps the number of frames right when a tlast is lost, stray or misplaced, so that a stream stays in step with the
// one that it is joined to. It adds a tlast or drops a frame; isac_framer then mends the lengths. tdata goes past it.
// Latency 0.
//
// A frame that runs on by more than OVERRUN beats has lost a tlast. It is cut there, and again after every SIZE beats,
// and each part raises WRONG_TLAST.
//
// One frame too many has left if either of these holds at a tlast. The next frame or part is then dropped.
//   - The frame passes a multiple of SIZE by more than OVERRUN, and by less than half of SIZE: its tlast was only late.
//   - It and the frame before add up to a multiple of SIZE, and one of them has at most half of SIZE: the tlast
//     between them was a stray one. A frame belongs to one such pair at most.
`default_nettype none
module isac_frame_count #(
    parameter int SIZE = 64,                // beats in a right frame
    parameter int OVERRUN = (SIZE - 1) / 2  // how many more still make one frame; less than half of SIZE
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    generate
        if (OVERRUN < 0 || 2 * OVERRUN >= SIZE) begin : check_overrun
            ERROR_OVERRUN_must_be_0_to_less_than_half_of_SIZE stop ();
        end
    endgenerate

    localparam int PLACE_W = $clog2(SIZE + 1);
    localparam logic [PLACE_W-1:0] LAST_PLACE = PLACE_W'(SIZE - 1);
    localparam logic [PLACE_W-1:0] CUT_PLACE = PLACE_W'((SIZE + OVERRUN - 1) % SIZE);
    localparam logic [PLACE_W-1:0] NO_PLACE = '1;

    // ---- Where this beat stands
    logic [PLACE_W-1:0] place;  // the beats since the last tlast, modulo SIZE
    logic overran;              // they are SIZE or more
    logic can_take;
    wire taken = s_axis_tvalid && can_take;
    wire lacks_tlast = place == LAST_PLACE && !s_axis_tlast;

    always_ff @(posedge clk) begin
        if (rst || (taken && s_axis_tlast)) begin
            place <= '0;
            overran <= 1'b0;
        end else if (taken) begin
            place <= lacks_tlast ? '0 : place + 1'b1;
            overran <= overran || lacks_tlast;
        end
    end

    // ---- If this beat has a tlast: whether a frame too many has left
    logic [PLACE_W-1:0] pair_place;  // where this frame must end to make a multiple of SIZE with the one before
    logic follows_runt;              // that one had at most half of SIZE
    wire [PLACE_W-1:0] rest = place + 1'b1;  // the frame's length modulo SIZE, from 1 to SIZE
    wire is_runt = !overran && rest <= PLACE_W'(SIZE / 2);
    wire was_late = overran && rest > PLACE_W'(OVERRUN) && rest < PLACE_W'((SIZE + 1) / 2);
    wire was_stray = place == pair_place && (is_runt || follows_runt);

    always_ff @(posedge clk) begin
        if (rst) pair_place <= NO_PLACE;
        else if (taken && s_axis_tlast) pair_place <= was_stray ? NO_PLACE : LAST_PLACE - rest;
    end

    always_ff @(posedge clk) begin
        if (taken && s_axis_tlast) follows_runt <= is_runt;
    end

    // ---- Cutting and dropping
    logic dropping;
    wire cutting = place == CUT_PLACE && (overran || OVERRUN == 0);

    assign can_take = dropping || m_axis_tready;
    assign s_axis_tready = can_take && !rst;
    assign m_axis_tuser = s_axis_tuser | (overran || lacks_tlast ? isac_pkg::WRONG_TLAST : '0);
    assign m_axis_tlast = s_axis_tlast || cutting;
    assign m_axis_tvalid = s_axis_tvalid && !dropping;

    always_ff @(posedge clk) begin
        if (rst) dropping <= 1'b0;
        else if (taken && m_axis_tlast) dropping <= s_axis_tlast && (was_late || was_stray);
    end
endmodule
`default_nettype wire
