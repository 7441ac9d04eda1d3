// The CFAR's memory of one frame. It reads the cell that lies OFFSET after the cell under test, cyclically.
// Latency 2, from the read address.
//
// A frame is read in SIZE clocks in a row, from the clock after its last cell is written. The next frame's cells take
// the places of those that have been read, so each frame lies OFFSET further on in the memory than the one before.
`default_nettype none
module isac_cfar_frame #(
    parameter int SIZE = 64,   // cells in a frame; a power of two
    parameter int WIDTH = 42,  // bits of a cell
    parameter int OFFSET = 0   // 0 to SIZE - 2
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [WIDTH-1:0] write_cell,            // its value
    input  wire  [$clog2(SIZE)-1:0] read_index_s0,  // the place in its frame of the cell under test
    output logic [WIDTH-1:0] cell_s2                // the cell OFFSET after it
);
    localparam int INDEX_W = $clog2(SIZE);

    generate
        if (SIZE != 1 << INDEX_W) begin : check_size
            ERROR_SIZE_must_be_a_power_of_two stop ();
        end
        if (OFFSET < 0 || OFFSET > SIZE - 2) begin : check_offset
            ERROR_OFFSET_must_be_0_to_SIZE_minus_2 stop ();
        end
    endgenerate

    logic [INDEX_W-1:0] base;  // the address of the next frame's cell 0, and of this frame's cell OFFSET
    always_ff @(posedge clk) begin
        if (rst) base <= '0;
        else if (ce && writing && &write_index) base <= base + INDEX_W'(OFFSET);
    end

    // Each write lands a clock late, behind the read of its address.
    logic stores;
    logic [INDEX_W-1:0] store_address;
    logic [WIDTH-1:0] store_cell;
    always_ff @(posedge clk) begin
        stores <= ce && writing;
        store_address <= base + write_index;
        store_cell <= write_cell;
    end

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [WIDTH-1:0] cells[0:SIZE-1];
    always_ff @(posedge clk) if (stores) cells[store_address] <= store_cell;

    // ---- Stages 1 and 2: the memory, and a register behind it
    wire [INDEX_W-1:0] address_s0 = base + read_index_s0;
    logic [WIDTH-1:0] cell_s1;
    always_ff @(posedge clk) if (ce) cell_s1 <= cells[address_s0];
    always_ff @(posedge clk) if (ce) cell_s2 <= cell_s1;
endmodule
`default_nettype wire
