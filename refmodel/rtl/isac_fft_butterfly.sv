// A radix-2 butterfly with delay feedback: a block of 2 HALF beats in, its HALF sums and then its HALF differences out.
// The differences follow without waiting for input, so a last frame needs no flushing.
module isac_fft_butterfly #(
    parameter int WIDTH = 16,
    parameter int HALF = 4,
    parameter int TURN = 0  // 1: the second half of every second block is first multiplied by -j
) (
    input  logic clk,
    input  logic rst,
    input  logic ce,
    input  logic in_valid,
    input  logic [1:0] in_flags,
    input  logic [2*WIDTH-1:0] in_data,
    output logic out_valid,
    output logic [1:0] out_flags,
    output logic [2*WIDTH+1:0] out_data
);
    localparam int W = WIDTH + 1, LOG = $clog2(HALF), ADDRESS_W = LOG > 0 ? LOG : 1;
    localparam int READ = HALF == 1 ? 0 : HALF <= 8 ? 1 : 2;  // clocks from address to data; less than HALF

    logic [LOG+1:0] count;
    logic [ADDRESS_W-1:0] drained;
    logic draining;
    logic [1:0] pending;
    wire second = count[LOG];
    wire [ADDRESS_W-1:0] slot = ADDRESS_W'(count) & ADDRESS_W'(HALF - 1);
    always_ff @(posedge clk) begin
        if (ce) begin
            drained <= draining && HALF > 1 ? drained + 1'b1 : '0;
            draining <= (in_valid && second && slot == ADDRESS_W'(HALF - 1)) || (draining && drained != ADDRESS_W'(HALF - 1));
            if (in_valid) begin
                count <= count + 1'b1;
                pending <= second ? '0 : pending | in_flags;
            end
        end
        if (rst) {count, draining, pending} <= '0;
    end

    // The stage ahead never gives the most negative code, so the negation is safe.
    wire [WIDTH-1:0] in_i = in_data[0+:WIDTH], in_q = in_data[WIDTH+:WIDTH];
    wire [2*WIDTH-1:0] turned = TURN != 0 && second && count[LOG+1] ? {-in_i, in_q} : in_data;

    logic writing, giving, summing;
    logic [1:0] flags;
    logic [ADDRESS_W-1:0] address;
    logic [2*WIDTH-1:0] x;
    localparam int DELAY = READ > TURN ? READ : TURN;
    isac_valid #(.DEPTH(DELAY)) writing_line (.clk, .rst, .ce, .d(in_valid), .q(writing));
    isac_valid #(.DEPTH(DELAY)) giving_line (.clk, .rst, .ce, .d(draining || (in_valid && second)), .q(giving));
    isac_delay #(.WIDTH(3 + ADDRESS_W + 2 * WIDTH), .DEPTH(DELAY)) input_line (
        .clk, .ce, .d({second, second ? pending | in_flags : 2'b0, slot, turned}), .q({summing, flags, address, x}));

    logic [2*W-1:0] stored, store;
    if (READ == 0) begin : register
        wire unused = ^address;
        always_ff @(posedge clk) if (ce && writing) stored <= store;
    end else begin : ram
        (* no_rw_check *) logic [2*W-1:0] words[0:HALF-1];
        logic [2*W-1:0] word;
        wire [ADDRESS_W-1:0] read_address = draining ? drained : slot;
        always_ff @(posedge clk) if (ce && writing) words[address] <= store;
        always_ff @(posedge clk) if (ce) word <= words[read_address];
        isac_delay #(.WIDTH(2 * W), .DEPTH(READ - 1)) read_line (.clk, .ce, .d(word), .q(stored));
    end

    for (genvar p = 0; p < 2; p++) begin : part
        wire [W-1:0] a = stored[p*W+:W], b = {x[(p+1)*WIDTH-1], x[p*WIDTH+:WIDTH]};
        logic [W-1:0] y;
        assign store[p*W+:W] = summing ? a - b : b;
        always_ff @(posedge clk) if (ce) y <= summing ? a + b : a;
        assign out_data[p*W+:W] = y;
    end

    always_ff @(posedge clk) begin
        if (ce) {out_valid, out_flags} <= {giving, flags};
        if (rst) out_valid <= 1'b0;
    end
endmodule
