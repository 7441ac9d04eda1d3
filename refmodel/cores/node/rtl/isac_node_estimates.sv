// The channel's estimates: one for each subcarrier, in a set that serves until the next has come. Latency 2, from `reads`.
//
// A set is taken up when the ADC's next window is planned, as a new timing is, and at most one for each symbol. That
// symbol's subcarriers come much later, so several sets are kept. Before the first, every estimate is FLAT.
`default_nettype none
module isac_node_estimates #(
    parameter int WIDTH = 36,                  // bits of an estimate, as {Q, I}
    parameter int SUBCARRIERS = 792,           // estimates in a set
    parameter logic [WIDTH-1:0] FLAT = 36'd1   // that of a loopback
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic wrong_tlast,  // high for one clock: a set was cut, or filled with zeros
    input  wire  plans,        // a window is planned
    input  wire  reads,        // a subcarrier has come
    input  wire  read_last,    // it is the last of its symbol
    output logic [WIDTH-1:0] estimate_s2
);
    localparam int INDEX_W = $clog2(SUBCARRIERS);
    localparam int BANK_W = 2;
    localparam int MOST_PLANNED = 16;  // windows whose subcarriers are yet to come

    // Each set goes to the next bank, round and round. The flat one counts as lying in bank 0.
    logic [BANK_W-1:0] newest;    // the bank of the last whole set
    logic [BANK_W-1:0] taken_up;  // of the last window that was planned
    logic [BANK_W-1:0] in_use;    // of the symbol whose subcarriers come next
    wire [BANK_W-1:0] write_bank = newest + 1'b1;

    // ---- Writing. It pauses for a clock after each set, to see whether the next bank is free.
    logic has_bank;
    logic [WIDTH-1:0] new_data;
    logic [isac_pkg::FLAG_W-1:0] new_flags;
    logic new_last;
    logic new_valid;
    isac_framer #(.WIDTH(WIDTH), .SIZE(SUBCARRIERS)) framer (
        .clk, .rst, .s_axis_tdata, .s_axis_tuser(isac_pkg::FLAG_W'(0)), .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(new_data), .flags(new_flags), .last(new_last), .valid(new_valid), .ready(has_bank)
    );
    wire writes = new_valid && has_bank;
    wire completes = writes && new_last;

    logic [INDEX_W-1:0] write_index;
    always_ff @(posedge clk) begin
        has_bank <= write_bank != in_use && !completes && !rst;
        wrong_tlast <= writes && |new_flags && !rst;
        if (rst) newest <= '0;
        else if (completes) newest <= write_bank;
        if (rst || completes) write_index <= '0;
        else if (writes) write_index <= write_index + 1'b1;
    end

    logic stores;
    logic [BANK_W+INDEX_W-1:0] store_address;
    logic [WIDTH-1:0] store_data;
    always_ff @(posedge clk) {stores, store_address, store_data} <= {writes, write_bank, write_index, new_data};

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [WIDTH-1:0] sets[0:2**(BANK_W+INDEX_W)-1];
    always_ff @(posedge clk) if (stores) sets[store_address] <= store_data;

    // ---- Planning
    logic was_flat;
    logic has_planned;
    wire takes_up = plans && taken_up != newest;
    always_ff @(posedge clk) begin
        if (rst) {was_flat, taken_up} <= {1'b1, BANK_W'(0)};
        else if (takes_up) {was_flat, taken_up} <= {1'b0, taken_up + 1'b1};
        has_planned <= plans && !rst;
    end

    logic is_flat_s0;
    logic [BANK_W-1:0] bank_s0;
    logic has_plan;
    logic unused_ready;
    logic [$clog2(MOST_PLANNED):0] unused_level;
    isac_fifo #(.WIDTH(1 + BANK_W), .DEPTH(MOST_PLANNED)) planned (
        .clk, .rst, .in_data({was_flat, taken_up}), .in_valid(has_planned), .in_ready(unused_ready),
        .out_data({is_flat_s0, bank_s0}), .out_valid(has_plan), .out_ready(reads && read_last), .level(unused_level)
    );

    // ---- Reading
    logic [INDEX_W-1:0] index_s0;
    always_ff @(posedge clk) begin
        if (rst) in_use <= '0;
        else if (has_plan) in_use <= bank_s0;
        if (rst || (reads && read_last)) index_s0 <= '0;
        else if (reads) index_s0 <= index_s0 + 1'b1;
    end

    logic is_flat_s1;
    logic [WIDTH-1:0] estimate_s1;
    always_ff @(posedge clk) is_flat_s1 <= is_flat_s0;
    always_ff @(posedge clk) estimate_s1 <= sets[{bank_s0, index_s0}];
    always_ff @(posedge clk) estimate_s2 <= is_flat_s1 ? FLAT : estimate_s1;
endmodule
`default_nettype wire
