// The reference cells of a map's CFAR. Latency 1, from the newest cell.
//
// The cell under test lies COLUMN_REACH columns and ROW_REACH rows before that one.
`default_nettype none
module isac_map_cfar_cross #(
    parameter int WIDTH = 13,        // bits of a cell
    parameter int ROWS = 30,         // cells in a column
    parameter int COLUMN_REACH = 6,  // from the cell under test to its farthest reference cell along the range
    parameter int RANGE_CELLS = 4,   // reference cells on each side along the range; the nearer cells are guards
    parameter int ROW_REACH = 4,     // likewise along the velocities
    parameter int DOPPLER_CELLS = 2  // likewise
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,                                            // a cell comes in
    input  wire  [WIDTH-1:0] newest,                            // that cell
    output logic [WIDTH-1:0] tested,                            // the cell under test
    output logic [(RANGE_CELLS+DOPPLER_CELLS)*WIDTH-1:0] lead,  // the reference cells that are farther or faster
    output logic [(RANGE_CELLS+DOPPLER_CELLS)*WIDTH-1:0] lag    // and the others
);
    localparam int RANGE_W = (2 * COLUMN_REACH + 1) * WIDTH;
    localparam int DOPPLER_W = (2 * ROW_REACH + 1) * WIDTH;

    generate
        if (RANGE_CELLS < 1 || RANGE_CELLS > COLUMN_REACH || DOPPLER_CELLS < 1 || DOPPLER_CELLS > ROW_REACH)
        begin : check_cells
            ERROR_RANGE_CELLS_and_DOPPLER_CELLS_must_be_1_to_their_reach stop ();
        end
    endgenerate

    logic [RANGE_W-1:0] along_range;
    logic [DOPPLER_W-1:0] along_doppler;
    isac_neighbours #(
        .WIDTH(WIDTH), .ROWS(ROWS), .COLUMN_REACH(COLUMN_REACH), .ROW_REACH(ROW_REACH), .TALL(0)
    ) neighbours (
        .clk, .rst, .ce, .newest, .along_range, .tall_columns(along_doppler)
    );

    wire unused_guards = ^{along_range, along_doppler};
    assign tested = along_range[COLUMN_REACH*WIDTH+:WIDTH];
    assign lead = {along_range[RANGE_W-1-:RANGE_CELLS*WIDTH], along_doppler[DOPPLER_W-1-:DOPPLER_CELLS*WIDTH]};
    assign lag = {along_range[0+:RANGE_CELLS*WIDTH], along_doppler[0+:DOPPLER_CELLS*WIDTH]};
endmodule
`default_nettype wire
