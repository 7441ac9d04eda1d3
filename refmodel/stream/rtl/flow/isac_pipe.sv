// Makes an AXI4-Stream master of a datapath that takes LATENCY enabled clocks. Latency LATENCY + 1.
//
// `ce` enables the datapath. It is a register, so no path runs from m_axis_tready to an input's tready. It therefore
// falls one clock after the output stalls, and the beat that leaves the datapath in that clock waits in a skid buffer.
`default_nettype none
module isac_pipe #(
    parameter int LATENCY = 0,  // of the datapath
    parameter int WIDTH = 8,    // bits of tdata
    parameter int USER_W = 1,   // bits of tuser
    parameter int GATHER = 0    // mask of the tuser bits that are ORed over a frame and shown with tlast alone
) (
    input  wire  clk,
    input  wire  rst,
    output logic ce,
    input  wire  valid,                // a beat enters the datapath
    input  wire  last,                 // with `valid`: its tlast
    input  wire  [USER_W-1:0] user,    // with `valid`: its tuser
    input  wire  [WIDTH-1:0] result,   // LATENCY clocks later: its tdata
    input  wire  [USER_W-1:0] raised,  // with `result`: bits that are ORed into its tuser
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic [USER_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam logic [USER_W-1:0] GATHER_MASK = USER_W'(GATHER);

    generate
        if (LATENCY < 0) begin : check_latency
            ERROR_LATENCY_must_not_be_negative stop ();
        end
        if (WIDTH < 1 || USER_W < 1) begin : check_widths
            ERROR_WIDTH_and_USER_W_must_be_at_least_1 stop ();
        end
        if ((GATHER >> USER_W) != 0) begin : check_gather
            ERROR_GATHER_must_be_a_mask_of_USER_W_bits stop ();
        end
    endgenerate

    // Beside the datapath: valid, last and user reach its end together with `result`.
    logic end_valid;
    logic end_last;
    logic [USER_W-1:0] end_user;
    isac_valid #(.DEPTH(LATENCY)) valid_line (.clk, .rst, .ce, .d(valid), .q(end_valid));
    isac_delay #(.WIDTH(1), .DEPTH(LATENCY)) last_line (.clk, .ce, .d(last), .q(end_last));
    isac_delay #(.WIDTH(USER_W), .DEPTH(LATENCY)) user_line (.clk, .ce, .d(user), .q(end_user));

    // The flags that are gathered stay hidden until the frame's last beat.
    logic [USER_W-1:0] gathered;
    wire [USER_W-1:0] flags = end_user | raised | gathered;
    wire [USER_W-1:0] shown_flags = end_last ? flags : flags & ~GATHER_MASK;
    always_ff @(posedge clk) begin
        if (ce && end_valid) gathered <= end_last ? '0 : flags & GATHER_MASK;
        if (rst) gathered <= '0;
    end

    // A copy of the last beat that left the datapath. While `ce` is low, it is the one that the output still owes.
    logic [WIDTH-1:0] skid_data;
    logic [USER_W-1:0] skid_flags;
    logic skid_last;
    always_ff @(posedge clk)
        if (ce) begin
            skid_data <= result;
            skid_flags <= shown_flags;
            skid_last <= end_last;
        end

    // The output register.
    wire output_free = !m_axis_tvalid || m_axis_tready;
    always_ff @(posedge clk) begin
        if (output_free) begin
            m_axis_tdata <= ce ? result : skid_data;
            m_axis_tuser <= ce ? shown_flags : skid_flags;
            m_axis_tlast <= ce ? end_last : skid_last;
            m_axis_tvalid <= end_valid || !ce;
            ce <= 1'b1;
        end else if (end_valid) begin
            ce <= 1'b0;
        end
        if (rst) begin
            m_axis_tvalid <= 1'b0;
            ce <= 1'b1;
        end
    end
endmodule
`default_nettype wire
