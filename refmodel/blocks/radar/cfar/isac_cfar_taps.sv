// The five cells that the CFAR needs in each clock, from a memory that gives one. Latency 2, from the read address.
//
// As the window slides on to the next cell under test, on each side one reference cell enters it and one leaves:
//
//     lag_leaving | ... lag_entering | guards | tested | ... lead_leaving | ... lead_entering |
//
// The memory gives the foremost, and each of the others follows the one ahead of it.
`default_nettype none
module isac_cfar_taps #(
    parameter int SIZE = 64,   // cells in a frame; a power of two
    parameter int WIDTH = 42,  // bits of a cell
    parameter int GUARD = 2,   // guard cells on each side
    parameter int HALF = 8     // reference cells on each side
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [WIDTH-1:0] write_cell,            // its value
    input  wire  [$clog2(SIZE)-1:0] read_index_s0,  // the place in its frame of the cell under test
    output logic [WIDTH-1:0] lead_entering_s2,
    output logic [WIDTH-1:0] lead_leaving_s2,
    output logic [WIDTH-1:0] tested_s2,
    output logic [WIDTH-1:0] lag_entering_s2,
    output logic [WIDTH-1:0] lag_leaving_s2
);
    localparam int REACH = GUARD + HALF;

    isac_cfar_frame #(.SIZE(SIZE), .WIDTH(WIDTH), .OFFSET(REACH)) frame (
        .clk, .rst, .ce, .writing, .write_index, .write_cell, .read_index_s0,
        .cell_s2(lead_entering_s2)
    );
    isac_cfar_follower #(.SIZE(SIZE), .WIDTH(WIDTH), .OFFSET(GUARD), .BEHIND(HALF)) to_lead_leaving (
        .clk, .rst, .ce, .writing, .write_index, .write_cell, .read_index_s0,
        .leader_s2(lead_entering_s2), .cell_s2(lead_leaving_s2)
    );
    isac_cfar_follower #(.SIZE(SIZE), .WIDTH(WIDTH), .OFFSET(0), .BEHIND(GUARD)) to_tested (
        .clk, .rst, .ce, .writing, .write_index, .write_cell, .read_index_s0,
        .leader_s2(lead_leaving_s2), .cell_s2(tested_s2)
    );
    isac_cfar_follower #(.SIZE(SIZE), .WIDTH(WIDTH), .OFFSET(-GUARD - 1), .BEHIND(GUARD + 1)) to_lag_entering (
        .clk, .rst, .ce, .writing, .write_index, .write_cell, .read_index_s0,
        .leader_s2(tested_s2), .cell_s2(lag_entering_s2)
    );
    isac_cfar_follower #(.SIZE(SIZE), .WIDTH(WIDTH), .OFFSET(-REACH - 1), .BEHIND(HALF)) to_lag_leaving (
        .clk, .rst, .ce, .writing, .write_index, .write_cell, .read_index_s0,
        .leader_s2(lag_entering_s2), .cell_s2(lag_leaving_s2)
    );
endmodule
`default_nettype wire
