// The cell that lies OFFSET after the CFAR's cell under test, from a leader that reads BEHIND cells further on.
// Latency 2, from the read address.
//
// That is the leader's cell, BEHIND clocks later. Only for the first BEHIND cells under test has the leader not been
// there yet. Those few cells are kept in a memory of their own as the frame is written.
`default_nettype none
module isac_cfar_follower #(
    parameter int SIZE = 64,   // cells in a frame; a power of two
    parameter int WIDTH = 42,  // bits of a cell
    parameter int OFFSET = 2,  // negative for a cell before the one under test
    parameter int BEHIND = 8   // 0 makes a wire
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [WIDTH-1:0] write_cell,            // its value
    input  wire  [$clog2(SIZE)-1:0] read_index_s0,  // the place in its frame of the cell under test
    input  wire  [WIDTH-1:0] leader_s2,             // the cell OFFSET + BEHIND after it
    output logic [WIDTH-1:0] cell_s2                // the cell OFFSET after it
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int PLACE_W = BEHIND > 1 ? $clog2(BEHIND) : 1;

    generate
        // The next frame would overwrite the cells from 0 on before they are read.
        if (BEHIND < 0 || (OFFSET < 0 && OFFSET + BEHIND > 0)) begin : check_behind
            ERROR_BEHIND_must_not_be_negative_nor_reach_past_the_cell_under_test stop ();
        end

        if (BEHIND == 0) begin : direct
            wire unused = ^{clk, rst, ce, writing, write_index, write_cell, read_index_s0};
            assign cell_s2 = leader_s2;
        end else begin : delayed
            // A cell may be read in the clock in which the next frame's is written, and must then be the old one.
            logic [WIDTH-1:0] first_cells[0:2**PLACE_W-1];
            wire [PLACE_W-1:0] write_place = PLACE_W'(write_index) - PLACE_W'(OFFSET);
            logic is_among_the_first;  // of the cell at write_index
            always_ff @(posedge clk) begin
                if (rst) is_among_the_first <= OFFSET == 0;
                else if (ce && writing) begin
                    if (write_index == INDEX_W'(OFFSET - 1)) is_among_the_first <= 1'b1;
                    if (write_index == INDEX_W'(OFFSET + BEHIND - 1)) is_among_the_first <= 1'b0;
                end
            end
            always_ff @(posedge clk) begin
                if (ce && writing && is_among_the_first) first_cells[write_place] <= write_cell;
            end

            // ---- Stage 1: both ways to the cell
            logic is_early_s1;
            logic [WIDTH-1:0] kept_s1;
            always_ff @(posedge clk) begin
                if (ce) begin
                    is_early_s1 <= read_index_s0 < INDEX_W'(BEHIND);
                    kept_s1 <= first_cells[PLACE_W'(read_index_s0)];
                end
            end

            logic [WIDTH-1:0] passed_on_s1;
            isac_line #(.WIDTH(WIDTH), .DEPTH(BEHIND - 1)) line (.clk, .rst, .ce, .d(leader_s2), .q(passed_on_s1));

            // ---- Stage 2: choose
            always_ff @(posedge clk) if (ce) cell_s2 <= is_early_s1 ? kept_s1 : passed_on_s1;
        end
    endgenerate
endmodule
`default_nettype wire
