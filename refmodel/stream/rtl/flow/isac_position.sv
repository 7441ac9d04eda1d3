// Where the present cell lies in a map that comes a column at a time. Latency 1, from one cell to the next.
`default_nettype none
module isac_position #(
    parameter int COLUMNS = 12,  // of a map
    parameter int ROWS = 10      // cells in a column
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,                              // the cell passes
    output logic [$clog2(COLUMNS+1)-1:0] column,  // its column, from 0
    output logic [$clog2(ROWS+1)-1:0] row,        // its row, from 0
    output logic ends_column,                     // it is the last of its column
    output logic ends_map                         // and of the map
);
    localparam int COLUMN_W = $clog2(COLUMNS + 1);
    localparam int ROW_W = $clog2(ROWS + 1);

    generate
        if (COLUMNS < 1 || ROWS < 1) begin : check_size
            ERROR_COLUMNS_and_ROWS_must_be_at_least_1 stop ();
        end
    endgenerate

    assign ends_column = row == ROW_W'(ROWS - 1);
    assign ends_map = ends_column && column == COLUMN_W'(COLUMNS - 1);

    always_ff @(posedge clk) begin
        if (rst || (ce && ends_column)) row <= '0;
        else if (ce) row <= row + 1'b1;
    end

    always_ff @(posedge clk) begin
        if (rst || (ce && ends_map)) column <= '0;
        else if (ce && ends_column) column <= column + 1'b1;
    end
endmodule
`default_nettype wire
