// An AXI4-Lite slave for registers of 32 bits, with one write and one read under way at a time.
//
// A write of fewer than all four bytes changes nothing, and is answered with SLVERR. The ready signals are low while
// `rst` is high, so a master that leaves reset first waits. No other input reaches an output without a register.
`default_nettype none
module isac_axi_lite #(
    parameter int ADDRESS_W = 8  // bits of a byte's address
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [ADDRESS_W-1:0] s_axi_awaddr,
    input  wire  s_axi_awvalid,
    output logic s_axi_awready,
    input  wire  [31:0] s_axi_wdata,
    input  wire  [3:0] s_axi_wstrb,
    input  wire  s_axi_wvalid,
    output logic s_axi_wready,
    output logic [1:0] s_axi_bresp,
    output logic s_axi_bvalid,
    input  wire  s_axi_bready,
    input  wire  [ADDRESS_W-1:0] s_axi_araddr,
    input  wire  s_axi_arvalid,
    output logic s_axi_arready,
    output logic [31:0] s_axi_rdata,
    output logic [1:0] s_axi_rresp,
    output logic s_axi_rvalid,
    input  wire  s_axi_rready,
    // Registers are numbered by words.
    output logic writes,                        // high for one clock; the next two have been steady since the last
    output logic [ADDRESS_W-3:0] write_number,
    output logic [31:0] write_value,
    output logic [ADDRESS_W-3:0] read_number,
    input  wire  [31:0] read_value              // a clock after its number
);
    localparam logic [1:0] OKAY = 2'b00;
    localparam logic [1:0] SLVERR = 2'b10;

    generate
        if (ADDRESS_W < 3) begin : check_address_w
            ERROR_ADDRESS_W_must_be_at_least_3 stop ();
        end
    endgenerate

    wire unused_bytes = ^{s_axi_awaddr[1:0], s_axi_araddr[1:0]};

    // ---- Writing. The address and the data may come in either order.
    logic awaits_address;
    logic awaits_data;
    logic is_whole;
    logic is_answering;  // from the clock of `writes` until the response is taken
    logic answers;
    wire has_both = !awaits_address && !awaits_data && !is_answering;
    wire is_answered = s_axi_bvalid && s_axi_bready;
    assign s_axi_awready = awaits_address && !rst;
    assign s_axi_wready = awaits_data && !rst;
    assign s_axi_bresp = is_whole ? OKAY : SLVERR;

    always_ff @(posedge clk) begin
        if (awaits_address) write_number <= s_axi_awaddr[ADDRESS_W-1:2];
        if (awaits_data) {is_whole, write_value} <= {&s_axi_wstrb, s_axi_wdata};
        {writes, answers} <= has_both && !rst ? {is_whole, 1'b1} : '0;
    end

    always_ff @(posedge clk) begin
        if (rst || is_answered) begin
            {awaits_address, awaits_data} <= 2'b11;
            {is_answering, s_axi_bvalid} <= 2'b00;
        end else begin
            if (s_axi_awvalid) awaits_address <= 1'b0;
            if (s_axi_wvalid) awaits_data <= 1'b0;
            if (has_both) is_answering <= 1'b1;
            if (answers) s_axi_bvalid <= 1'b1;
        end
    end

    // ---- Reading
    logic awaits_read;
    logic has_value;
    assign s_axi_arready = awaits_read && !rst;
    assign s_axi_rresp = OKAY;
    isac_valid #(.DEPTH(2)) value_line (.clk, .rst, .ce(1'b1), .d(s_axi_arvalid && awaits_read), .q(has_value));

    always_ff @(posedge clk) begin
        if (awaits_read) read_number <= s_axi_araddr[ADDRESS_W-1:2];
        if (has_value) s_axi_rdata <= read_value;
    end

    always_ff @(posedge clk) begin
        if (rst || (s_axi_rvalid && s_axi_rready)) begin
            {awaits_read, s_axi_rvalid} <= 2'b10;
        end else begin
            if (s_axi_arvalid) awaits_read <= 1'b0;
            if (has_value) s_axi_rvalid <= 1'b1;
        end
    end
endmodule
`default_nettype wire
