// The indices that isac_fft reads ahead of one output frame in PERIOD: the EXTRA that lie before FIRST, cyclically.
// Latency 1, from a frame's last write to the first of them.
`default_nettype none
module isac_fft_lead #(
    parameter int SIZE = 64,  // points of the FFT; a power of two
    parameter int FIRST = 0,  // the index at which every frame goes on, modulo SIZE
    parameter int EXTRA = 4,  // beats ahead of it
    parameter int PERIOD = 7  // frames from one that has them to the next; the first after a reset has
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  frame_written,            // a frame's last beat is written in this clock; never while `leading`
    output logic leading,                  // one of those beats is read in this clock
    output logic [$clog2(SIZE)-1:0] index  // its place in the frame
);
    localparam int INDEX_W = $clog2(SIZE);

    generate
        if (EXTRA < 1 || EXTRA > SIZE) begin : check_extra
            ERROR_EXTRA_must_be_1_to_SIZE stop ();
        end
    endgenerate

    logic is_long;
    isac_period #(.PERIOD(PERIOD)) period (.clk, .rst, .ends(frame_written), .was_long(1'b0), .is_long);

    wire is_last = index == INDEX_W'(FIRST - 1);
    always_ff @(posedge clk) begin
        if (rst) leading <= 1'b0;
        else if (ce) leading <= leading ? !is_last : frame_written && is_long;
    end

    always_ff @(posedge clk) begin
        if (ce) index <= leading ? index + 1'b1 : INDEX_W'(FIRST - EXTRA);
    end
endmodule
`default_nettype wire
