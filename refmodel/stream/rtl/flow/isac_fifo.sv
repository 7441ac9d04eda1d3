// A queue in one memory, with a register behind it. Latency 3.
//
// It gives a word in every clock while it has one: its two registers close up any gap between words. `in_ready` is a
// register, and `out_ready` reaches the memory's enable.
`default_nettype none
module isac_fifo #(
    parameter int WIDTH = 8,  // bits of a word
    parameter int DEPTH = 16  // words in the memory; a power of two. The two registers hold one more each
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] in_data,
    input  wire  in_valid,
    output logic in_ready,
    output logic [WIDTH-1:0] out_data,
    output logic out_valid,
    input  wire  out_ready,
    output logic [$clog2(DEPTH):0] level  // the words in the memory
);
    localparam int ADDRESS_W = $clog2(DEPTH);

    generate
        if (DEPTH < 2 || DEPTH != 1 << ADDRESS_W) begin : check_depth
            ERROR_DEPTH_must_be_a_power_of_two_and_at_least_2 stop ();
        end
    endgenerate

    logic has_word;
    logic valid_s1;
    wire out_free = !out_valid || out_ready;
    wire free_s1 = !valid_s1 || out_free;
    wire writes = in_valid && in_ready;
    wire reads = has_word && free_s1;

    always_ff @(posedge clk) begin
        if (rst) begin
            level <= '0;
            has_word <= 1'b0;
            in_ready <= 1'b1;
        end else if (reads != writes) begin
            level <= writes ? level + 1'b1 : level - 1'b1;
            has_word <= writes || level != 1;
            in_ready <= !writes || level != (ADDRESS_W + 1)'(DEPTH - 1);
        end
    end

    logic [ADDRESS_W-1:0] write_address;
    logic [ADDRESS_W-1:0] read_address;
    always_ff @(posedge clk) begin
        if (rst) write_address <= '0;
        else if (writes) write_address <= write_address + 1'b1;
    end

    always_ff @(posedge clk) begin
        if (rst) read_address <= '0;
        else if (reads) read_address <= read_address + 1'b1;
    end

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [WIDTH-1:0] words[0:DEPTH-1];
    always_ff @(posedge clk) if (writes) words[write_address] <= in_data;

    // ---- Stage 1: the memory. Stage 2: the output.
    logic [WIDTH-1:0] word_s1;
    always_ff @(posedge clk) if (free_s1) word_s1 <= words[read_address];
    always_ff @(posedge clk) if (out_free) out_data <= word_s1;
    isac_valid #(.DEPTH(1)) valid_line_s1 (.clk, .rst, .ce(free_s1), .d(has_word), .q(valid_s1));
    isac_valid #(.DEPTH(1)) valid_line_s2 (.clk, .rst, .ce(out_free), .d(valid_s1), .q(out_valid));
endmodule
`default_nettype wire
