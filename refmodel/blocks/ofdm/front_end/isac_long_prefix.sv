// Drops the first EXTRA beats of one frame in PERIOD, and passes their flags on with the next beat. tdata goes past it.
// Latency 0. A beat with tlast is never dropped.
//
// The first frame after a reset is such a long one. Any frame of exactly SIZE + EXTRA beats sets the count right again,
// so a stream that starts elsewhere in the period, or loses a frame, is in step after its next long frame.
`default_nettype none
module isac_long_prefix #(
    parameter int SIZE = 80,  // beats in a normal frame
    parameter int EXTRA = 4,  // how many more a long one has
    parameter int PERIOD = 7  // frames from one long one to the next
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
    localparam int LONG_SIZE = SIZE + EXTRA;
    localparam int PLACE_W = $clog2(LONG_SIZE + 1);

    generate
        if (SIZE < 1 || EXTRA < 1) begin : check_sizes
            ERROR_SIZE_and_EXTRA_must_be_at_least_1 stop ();
        end
    endgenerate

    // ---- Where this beat stands
    logic can_take;
    wire taken = s_axis_tvalid && can_take;
    wire frame_ends = taken && s_axis_tlast;
    logic [PLACE_W-1:0] place;  // the beats since the last tlast; it stops at LONG_SIZE
    logic is_early;             // they are fewer than EXTRA

    always_ff @(posedge clk) begin
        if (rst || frame_ends) begin
            place <= '0;
            is_early <= 1'b1;
        end else if (taken) begin
            if (place != PLACE_W'(LONG_SIZE)) place <= place + 1'b1;
            if (place == PLACE_W'(EXTRA - 1)) is_early <= 1'b0;
        end
    end

    logic is_long;
    wire was_long = place == PLACE_W'(LONG_SIZE - 1);
    isac_period #(.PERIOD(PERIOD)) period (.clk, .rst, .ends(frame_ends), .was_long, .is_long);

    // ---- Dropping. It does not wait for m_axis, so a source that cannot pause loses nothing by it.
    wire dropping = is_long && is_early && !s_axis_tlast;
    logic [isac_pkg::FLAG_W-1:0] gathered;  // the flags of the beats just dropped

    assign can_take = dropping || m_axis_tready;
    assign s_axis_tready = can_take && !rst;
    assign m_axis_tuser = gathered | s_axis_tuser;
    assign m_axis_tlast = s_axis_tlast;
    assign m_axis_tvalid = s_axis_tvalid && !dropping;

    always_ff @(posedge clk) begin
        if (rst) gathered <= '0;
        else if (taken) gathered <= dropping ? m_axis_tuser : '0;
    end
endmodule
`default_nettype wire
