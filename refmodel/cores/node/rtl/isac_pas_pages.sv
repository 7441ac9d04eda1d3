// A memory of two pages, each for one code word: one page is filled while the other is read. Latency 1, of a read.
`default_nettype none
module isac_pas_pages #(
    parameter int WIDTH = 16,     // bits of a word
    parameter int ADDRESS_W = 9,  // of a word within its page
    parameter int TAG_W = 1       // bits of a code word's tag
) (
    input  wire  clk,
    input  wire  rst,
    output logic has_room,             // a page is free
    input  wire  claims,               // a code word takes it
    input  wire  [TAG_W-1:0] in_tag,   // with `claims`
    input  wire  writes,
    input  wire  [ADDRESS_W-1:0] write_address,
    input  wire  [WIDTH-1:0] in_data,
    input  wire  fills,                // with `writes`: the word is its page's last
    output logic has_page,             // a page is full
    output logic [TAG_W-1:0] out_tag,  // of that page
    input  wire  reads,
    input  wire  [ADDRESS_W-1:0] read_address,
    input  wire  frees,                // this read is the page's last
    output logic [WIDTH-1:0] out_data
);
    generate
        if (ADDRESS_W < 1) begin : check_address
            ERROR_ADDRESS_W_must_be_at_least_1 stop ();
        end
    endgenerate

    // Each counts pages by its ones, from the lowest bit on.
    logic [1:0] claimed;
    logic [1:0] filled;
    wire is_filled = writes && fills;
    assign has_room = !claimed[1];
    assign has_page = filled[0];
    always_ff @(posedge clk) begin
        if (rst) claimed <= '0;
        else if (claims != frees) claimed <= claims ? {claimed[0], 1'b1} : {1'b0, claimed[1]};
        if (rst) filled <= '0;
        else if (is_filled != frees) filled <= is_filled ? {filled[0], 1'b1} : {1'b0, filled[1]};
    end

    logic page_to_claim;
    logic page_to_write;
    logic page_to_read;
    always_ff @(posedge clk) begin
        page_to_claim <= page_to_claim != claims && !rst;
        page_to_write <= page_to_write != is_filled && !rst;
        page_to_read <= page_to_read != frees && !rst;
    end

    logic [TAG_W-1:0] first_tag;
    logic [TAG_W-1:0] second_tag;
    assign out_tag = page_to_read ? second_tag : first_tag;
    always_ff @(posedge clk) begin
        if (claims && !page_to_claim) first_tag <= in_tag;
        if (claims && page_to_claim) second_tag <= in_tag;
    end

    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [WIDTH-1:0] words[0:(2<<ADDRESS_W)-1];
    always_ff @(posedge clk) if (writes) words[{page_to_write, write_address}] <= in_data;
    always_ff @(posedge clk) if (reads) out_data <= words[{page_to_read, read_address}];
endmodule
`default_nettype wire
