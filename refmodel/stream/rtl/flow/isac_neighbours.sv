// The cells around one cell of a map that comes a column at a time. Latency 1, from the newest cell.
//
// The middle cell lies COLUMN_REACH columns and ROW_REACH rows before the newest. Of most columns only its row is
// shown, and of those within TALL of it, all rows within reach. With a TALL of 1:
//
//                       o o o
//                 o o o o X o o o o        range rises to the right, and velocity downwards
//                       o o o     n        n is the newest cell
`default_nettype none
module isac_neighbours #(
    parameter int WIDTH = 8,         // bits of a cell
    parameter int ROWS = 10,         // cells in a column
    parameter int COLUMN_REACH = 4,  // columns on each side
    parameter int ROW_REACH = 1,     // rows on each side
    parameter int TALL = 1           // columns on each side of which every row is shown
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,                                                // a cell comes in
    input  wire  [WIDTH-1:0] newest,                                // that cell
    output logic [(2*COLUMN_REACH+1)*WIDTH-1:0] along_range,        // the middle row, with the first column lowest
    output logic [(2*TALL+1)*(2*ROW_REACH+1)*WIDTH-1:0] tall_columns  // each in turn, with its first row lowest
);
    localparam int COLUMNS = 2 * COLUMN_REACH + 1;

    generate
        if (ROW_REACH < 0 || 2 * ROW_REACH >= ROWS) begin : check_row_reach
            ERROR_ROW_REACH_must_be_0_to_less_than_half_of_ROWS stop ();
        end
        if (TALL < 0 || TALL > COLUMN_REACH) begin : check_tall
            ERROR_TALL_must_be_0_to_COLUMN_REACH stop ();
        end
    endgenerate

    // All cells lie on one long line, which runs from the last column to the first. Link c leaves column c.
    wire [WIDTH-1:0] links[0:COLUMNS];
    assign links[COLUMNS] = newest;
    wire unused = ^links[0];

    genvar c;
    generate
        for (c = 0; c < COLUMNS; c++) begin : column
            localparam int FIRST_TALL = COLUMN_REACH - TALL;
            localparam int LAST_TALL = COLUMN_REACH + TALL;
            localparam logic IS_TALL = c >= FIRST_TALL && c <= LAST_TALL;
            localparam int REACH = IS_TALL ? ROW_REACH : 0;
            localparam int NEXT_REACH = c + 1 >= FIRST_TALL && c + 1 <= LAST_TALL ? ROW_REACH : 0;
            localparam int HIDDEN = c == COLUMNS - 1 ? ROW_REACH - REACH : ROWS - 1 - REACH - NEXT_REACH;
            localparam int SHOWN_W = (2 * REACH + 1) * WIDTH;

            wire [WIDTH-1:0] from_next = links[c+1];
            logic [WIDTH-1:0] arriving;
            isac_line #(.WIDTH(WIDTH), .DEPTH(HIDDEN)) hidden (.clk, .rst, .ce, .d(from_next), .q(arriving));

            logic [SHOWN_W-1:0] shown;
            always_ff @(posedge clk) if (ce) shown <= SHOWN_W'({arriving, shown} >> WIDTH);
            assign links[c] = shown[0+:WIDTH];
            assign along_range[c*WIDTH+:WIDTH] = shown[REACH*WIDTH+:WIDTH];
            if (IS_TALL) begin : tall
                assign tall_columns[(c-FIRST_TALL)*SHOWN_W+:SHOWN_W] = shown;
            end
        end
    endgenerate
endmodule
`default_nettype wire
