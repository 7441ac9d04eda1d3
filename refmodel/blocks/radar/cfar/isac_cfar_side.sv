// The sum of the CFAR's reference cells on one side of the cell under test. Latency 4, from the read address.
//
// The sum for cell 0 is gathered while the frame is written. From there it slides: for each further cell under test,
// one reference cell enters the sum and one leaves it.
`default_nettype none
module isac_cfar_side #(
    parameter int SIZE = 64,     // cells in a frame; a power of two
    parameter int POWER_W = 42,  // bits of a cell
    parameter int SUM_W = 46,    // bits of the sum
    parameter int FIRST = 3,     // the first reference cell lies this far after the cell under test; negative: before
    parameter int LAST = 10      // likewise the last
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  writing,                           // a cell is written in this clock
    input  wire  [$clog2(SIZE)-1:0] write_index,    // its place in the frame
    input  wire  [POWER_W-1:0] write_power,         // its value
    input  wire  starting_s0,                       // the cell under test is cell 0
    input  wire  [POWER_W-1:0] entering_s2,         // the cell that enters its sum
    input  wire  [POWER_W-1:0] leaving_s2,          // and the one that leaves it
    input  wire  starting_s3,                       // starting_s0, three clocks later
    output logic [SUM_W-1:0] sum_s4                 // the sum of its reference cells
);
    localparam int INDEX_W = $clog2(SIZE);

    generate
        if (FIRST > LAST || (FIRST <= 0 && LAST >= 0) || FIRST <= -SIZE || LAST >= SIZE) begin : check_cells
            ERROR_FIRST_to_LAST_must_lie_on_one_side_and_within_SIZE stop ();
        end
        if (SUM_W < POWER_W + $clog2(LAST - FIRST + 1)) begin : check_sum_w
            ERROR_SUM_W_must_hold_the_sum_of_all_the_cells stop ();
        end
    endgenerate

    // ---- While a frame is written: the sum for its cell 0. That cell is not in the sum, so writing it clears it.
    logic gathering;  // the cell at write_index belongs to that sum
    logic [SUM_W-1:0] gathered;

    always_ff @(posedge clk) begin
        if (rst) gathering <= 1'b0;
        else if (ce && writing) begin
            gathering <= write_index == INDEX_W'(FIRST - 1) || (gathering && write_index != INDEX_W'(LAST));
        end
    end

    always_ff @(posedge clk) begin
        if (ce && writing) begin
            if (write_index == 0) gathered <= '0;
            else if (gathering) gathered <= gathered + SUM_W'(write_power);
        end
    end

    // ---- Stage 1: keep that sum, before the next frame clears it
    logic [SUM_W-1:0] first_sum;
    always_ff @(posedge clk) begin
        if (ce && starting_s0) first_sum <= gathered;
    end

    // ---- Stage 3: what enters less what leaves, modulo 2^SUM_W
    logic [SUM_W-1:0] change_s3;
    always_ff @(posedge clk) begin
        if (ce) change_s3 <= SUM_W'(entering_s2) - SUM_W'(leaving_s2);
    end

    // ---- Stage 4: slide the sum
    always_ff @(posedge clk) begin
        if (ce) sum_s4 <= starting_s3 ? first_sum : sum_s4 + change_s3;
    end
endmodule
`default_nettype wire
