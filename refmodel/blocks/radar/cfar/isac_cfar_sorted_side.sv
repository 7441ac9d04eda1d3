// The codes of the CFAR's reference cells on one side of the cell under test, in rising order.
// Latency 3, from the read address.
//
// As with the sum of isac_cfar_side, the list for cell 0 is gathered while the frame is written, and slides from there.
`default_nettype none
module isac_cfar_sorted_side #(
    parameter int SIZE = 64,    // cells in a frame; a power of two
    parameter int CODE_W = 13,  // bits of a cell's code
    parameter int FIRST = 3,    // the first reference cell lies this far after the cell under test; negative: before
    parameter int COUNT = 8     // reference cells from there on
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [CODE_W-1:0] write_code,           // its code
    input  wire  starting_s2,                       // the cell under test is cell 0
    input  wire  [CODE_W-1:0] entering_s2,          // the cell that enters its list
    input  wire  [CODE_W-1:0] leaving_s2,           // and the one that leaves it
    output logic [COUNT*CODE_W-1:0] sorted_s3       // its reference cells, with the least lowest
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int LAST = FIRST + COUNT - 1;
    localparam int TAP_LATENCY = 2;

    generate
        if (COUNT < 1 || (FIRST <= 0 && LAST >= 0) || FIRST <= -SIZE || LAST >= SIZE) begin : check_cells
            ERROR_COUNT_cells_from_FIRST_must_lie_on_one_side_and_within_SIZE stop ();
        end
    endgenerate

    // ---- While a frame is written: the list for its cell 0. Writing that cell fills the list with the greatest code,
    // and each reference cell then replaces one of those. This runs as late as the reading, which takes the list.
    wire [INDEX_W-1:0] past_first = write_index - INDEX_W'(FIRST);
    wire clears = writing && write_index == 0;
    wire gathers = writing && past_first < INDEX_W'(COUNT);
    logic clears_late;
    logic gathers_late;
    logic [CODE_W-1:0] code_late;
    isac_valid #(.DEPTH(TAP_LATENCY)) clears_line (.clk, .rst, .ce, .d(clears), .q(clears_late));
    isac_valid #(.DEPTH(TAP_LATENCY)) gathers_line (.clk, .rst, .ce, .d(gathers), .q(gathers_late));
    isac_delay #(.WIDTH(CODE_W), .DEPTH(TAP_LATENCY)) code_line (.clk, .ce, .d(write_code), .q(code_late));

    logic [COUNT*CODE_W-1:0] gathered;
    isac_sorted #(.COUNT(COUNT), .WIDTH(CODE_W)) first_list (
        .clk, .ce(ce && (clears_late || gathers_late)),
        .load(clears_late), .loaded({(COUNT * CODE_W) {1'b1}}),
        .leaving({CODE_W{1'b1}}), .entering(code_late), .list(gathered)
    );

    // ---- Stage 3: slide the list
    isac_sorted #(.COUNT(COUNT), .WIDTH(CODE_W)) sliding_list (
        .clk, .ce, .load(starting_s2), .loaded(gathered), .leaving(leaving_s2), .entering(entering_s2), .list(sorted_s3)
    );
endmodule
`default_nettype wire
