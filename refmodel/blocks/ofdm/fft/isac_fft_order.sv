// The FFT's last memory. It takes a frame's bins in bit-reversed order, and gives COUNT of them from FIRST on,
// cyclically. Latency 2, from a frame's last bin to the first that leaves.
//
// As a rule it holds one frame. The next frame's bins take the places of the bins START, START + 1 and so on, where
// START is 0 or SIZE / 2. So bin b lies where bin reversed(b) ^ START lay, and the places repeat after four frames.
// Where no START lets each bin be read before its place is taken, the memory holds two frames.
//
// A frame is written in SIZE clocks in a row, at least max(SIZE, COUNT) clocks after the last began.
`default_nettype none
module isac_fft_order #(
    parameter int SIZE = 64,     // bins in a frame; a power of two
    parameter int WIDTH = 46,    // bits of a bin
    parameter int FIRST = 0,     // the bin that is read first, modulo SIZE
    parameter int COUNT = SIZE,  // bins read for each frame, 2 to 2 SIZE
    parameter int EXTRA = 0,     // one frame in PERIOD starts so many bins sooner; 0 for none
    parameter int PERIOD = 2     // the first frame after a reset is such a one
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  out_ce,                              // enables the reading
    output logic ce,                                  // enables the writing, and all before it
    input  wire  writing,                             // a bin is written in this clock
    input  wire  [isac_pkg::FLAG_W-1:0] write_flags,  // its flags
    input  wire  [WIDTH-1:0] write_bin,               // its value
    output logic reading_s0,                          // a bin is read in this clock
    output logic read_last_s0,                        // it is the last of its frame
    output logic [isac_pkg::FLAG_W-1:0] flags_s0,     // the OR of the flags of its whole frame
    output logic [WIDTH-1:0] ordered_s1               // a clock later: its value
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int LAST_BIN = SIZE - 1;

    // Whether the reading stays ahead of a writer that starts at this bin. It must not come back to a bin late.
    function automatic logic stays_ahead(input int start);
        int reach;
        reach = (FIRST + SIZE - start) % SIZE + COUNT;
        stays_ahead = COUNT <= SIZE ? reach <= SIZE : reach % SIZE == 0;
    endfunction

    // In place, each write lands a clock late, behind the read of its address. So the last bin cannot be read first.
    localparam logic STARTS_WITH_LAST = FIRST % SIZE == LAST_BIN || (FIRST + SIZE - EXTRA) % SIZE == LAST_BIN;
    localparam logic IN_PLACE = (stays_ahead(0) || stays_ahead(SIZE / 2)) && !STARTS_WITH_LAST;
    localparam int START = stays_ahead(0) ? 0 : SIZE / 2;
    localparam int ADDRESS_W = IN_PLACE ? INDEX_W : INDEX_W + 1;

    function automatic logic [INDEX_W-1:0] reversed(input logic [INDEX_W-1:0] index);
        for (int b = 0; b < INDEX_W; b++) reversed[b] = index[INDEX_W-1-b];
    endfunction

    // ---- Which bins are written and read
    logic write_bank;
    logic [INDEX_W-1:0] write_index;
    logic read_bank_s0;
    logic [INDEX_W-1:0] read_index_s0;
    isac_frame_buffer #(.SIZE(SIZE), .FIRST(FIRST), .COUNT(COUNT)) frame_buffer (
        .clk, .rst, .ce,
        .writing, .write_flags, .write_bank, .write_index,
        .reading(reading_s0), .read_last(read_last_s0), .read_flags(flags_s0),
        .read_bank(read_bank_s0), .read_index(read_index_s0)
    );
    wire frame_written = ce && writing && &write_index;

    logic leading;  // the extra bins of a longer frame are read, and all else waits for them
    logic [INDEX_W-1:0] lead_index_s0;
    generate
        if (EXTRA != 0) begin : some_longer
            isac_fft_lead #(.SIZE(SIZE), .FIRST(FIRST), .EXTRA(EXTRA), .PERIOD(PERIOD)) lead (
                .clk, .rst, .ce(out_ce), .frame_written, .leading, .index(lead_index_s0));
        end else begin : none_longer
            wire unused = ^{PERIOD, frame_written};
            assign leading = 1'b0;
            assign lead_index_s0 = '0;
        end
    endgenerate
    assign ce = out_ce && !leading;
    wire [INDEX_W-1:0] index_s0 = leading ? lead_index_s0 : read_index_s0;

    // ---- Their addresses
    logic stores;
    logic [ADDRESS_W-1:0] store_address;
    logic [WIDTH-1:0] store_bin;
    logic [ADDRESS_W-1:0] read_address_s0;
    generate
        if (IN_PLACE) begin : one_frame
            // In the frame that is read, bin b lies at b ^ mask, or in every second frame at reversed(b) ^ mask.
            wire is_reversed = write_bank;
            wire unused = read_bank_s0;
            logic [INDEX_W-1:0] mask;
            wire [INDEX_W-1:0] mask_step = is_reversed ? reversed(INDEX_W'(START)) : INDEX_W'(START);
            always_ff @(posedge clk) begin
                if (rst) mask <= '0;
                else if (frame_written) mask <= mask ^ mask_step;
            end

            wire [INDEX_W-1:0] replaced = write_index ^ INDEX_W'(START);
            assign read_address_s0 = (is_reversed ? reversed(index_s0) : index_s0) ^ mask;
            always_ff @(posedge clk) begin
                stores <= ce && writing;
                store_address <= (is_reversed ? reversed(replaced) : replaced) ^ mask;
                store_bin <= write_bin;
            end
        end else begin : two_frames
            assign read_address_s0 = {read_bank_s0, index_s0};
            assign stores = ce && writing;
            assign store_address = {write_bank, reversed(write_index)};
            assign store_bin = write_bin;
        end
    endgenerate

    // ---- The memory
    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [WIDTH-1:0] words[0:2**ADDRESS_W-1];
    always_ff @(posedge clk) if (stores) words[store_address] <= store_bin;
    always_ff @(posedge clk) if (out_ce) ordered_s1 <= words[read_address_s0];
endmodule
`default_nettype wire
