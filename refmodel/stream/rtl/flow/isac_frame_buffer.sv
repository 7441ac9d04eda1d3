// The addresses of a memory of two frames, of which one is written while the other is read. The memory is the user's.
// Once a frame of SIZE beats is written, COUNT beats are read from FIRST on, cyclically.
// Latency 1, from a frame's last write to its first read.
//
// Both sides run on `ce`, so frames that end at least max(SIZE, COUNT) clocks apart never collide.
`default_nettype none
module isac_frame_buffer #(
    parameter int SIZE = 64,    // beats written for each frame; a power of two
    parameter int FIRST = 0,    // the index that is read first, modulo SIZE
    parameter int COUNT = SIZE  // beats read for each frame, 2 to 2 SIZE
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                             // a beat is written in this clock
    input  wire  [isac_pkg::FLAG_W-1:0] write_flags,  // its flags
    output logic write_bank,                          // the half of the memory that it goes to
    output logic [$clog2(SIZE)-1:0] write_index,      // its place in the frame
    output logic reading,                             // a beat is read in this clock
    output logic read_last,                           // it is the last of the COUNT
    output logic [isac_pkg::FLAG_W-1:0] read_flags,   // the OR of the flags of its whole frame
    output logic read_bank,                           // the half of the memory that it comes from
    output logic [$clog2(SIZE)-1:0] read_index        // its place in the frame
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int COUNT_W = INDEX_W + 1;

    generate
        if (SIZE < 2 || SIZE != 1 << INDEX_W) begin : check_size
            ERROR_SIZE_must_be_a_power_of_two stop ();
        end
        if (COUNT < 2 || COUNT > 2 * SIZE) begin : check_count
            ERROR_COUNT_must_be_2_to_twice_SIZE stop ();
        end
    endgenerate

    // ---- Writing
    logic [COUNT_W-1:0] written;            // beats so far, modulo two frames
    logic [isac_pkg::FLAG_W-1:0] gathered;  // the flags of this frame so far
    wire frame_complete = writing && &write_index;
    assign write_bank = written[INDEX_W];
    assign write_index = written[INDEX_W-1:0];

    always_ff @(posedge clk) begin
        if (rst) begin
            written <= '0;
            gathered <= '0;
        end else if (ce && writing) begin
            written <= written + 1'b1;
            gathered <= frame_complete ? '0 : gathered | write_flags;
        end
    end

    // ---- Reading
    // The position is the index with one more bit, so that it tells all of up to 2 SIZE beats apart.
    localparam logic [COUNT_W-1:0] BEFORE_LAST = COUNT_W'(FIRST + COUNT - 2);
    logic [COUNT_W-1:0] read_position;
    assign read_index = read_position[INDEX_W-1:0];
    assign read_bank = !write_bank;

    always_ff @(posedge clk) begin
        if (rst) reading <= 1'b0;
        else if (ce) reading <= frame_complete || (reading && !read_last);
    end

    always_ff @(posedge clk) begin
        if (ce) begin
            if (frame_complete) begin
                read_position <= COUNT_W'(FIRST);
                read_last <= 1'b0;
                read_flags <= gathered | write_flags;
            end else begin
                read_position <= read_position + 1'b1;
                read_last <= read_position == BEFORE_LAST;
            end
        end
    end
endmodule
`default_nettype wire
