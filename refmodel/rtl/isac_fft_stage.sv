// One stage over blocks of LENGTH: an exact butterfly of radix 4 (as 2 x 2) or 2, a twiddle, and one rounding.
module isac_fft_stage #(
    parameter int LENGTH = 16,
    parameter int IN_W = 16,
    parameter int SHIFT = 0,
    parameter int OUT_W = 19,
    parameter int TWIDDLE_W = 18,
    parameter FILE = "fft_twiddle0.mem"
) (
    input  logic clk,
    input  logic rst,
    input  logic ce,
    input  logic in_valid,
    input  logic [1:0] in_flags,
    input  logic [2*IN_W-1:0] in_data,
    output logic out_valid,
    output logic [1:0] out_flags,
    output logic [2*OUT_W-1:0] out_data
);
    localparam int LOG = $clog2(LENGTH), W = IN_W + (LENGTH > 2 ? 2 : 1), LATENCY = LENGTH > 4 ? 7 : 2;

    logic half_valid, valid, saturated;
    logic [1:0] half_flags, flags, late_flags;
    logic [2*IN_W+1:0] half;
    logic [2*W-1:0] butterfly;
    isac_fft_butterfly #(.WIDTH(IN_W), .HALF(LENGTH / 2)) outer (
        .clk, .rst, .ce, .in_valid, .in_flags, .in_data, .out_valid(half_valid), .out_flags(half_flags), .out_data(half));
    if (LENGTH > 2) begin : radix4
        isac_fft_butterfly #(.WIDTH(IN_W + 1), .HALF(LENGTH / 4), .TURN(1)) inner (
            .clk, .rst, .ce, .in_valid(half_valid), .in_flags(half_flags), .in_data(half),
            .out_valid(valid), .out_flags(flags), .out_data(butterfly));
    end else begin : radix2
        assign {valid, flags, butterfly} = {half_valid, half_flags, half};
    end

    if (LENGTH > 4) begin : twiddled
        logic [2*TWIDDLE_W-1:0] twiddles[0:LENGTH-1];
        initial $readmemh(FILE, twiddles);

        logic [LOG-1:0] count;
        logic [2*TWIDDLE_W-1:0] word, twiddle;
        logic [2*W-1:0] aligned;
        logic [2*(W+TWIDDLE_W+1)-1:0] product;
        wire [LOG-1:0] address = {count[LOG-2], count[LOG-1], count[LOG-3:0]};  // the quarters leave as k = 0, 2, 1, 3
        always_ff @(posedge clk) begin
            if (ce && valid) count <= count + 1'b1;
            if (rst) count <= '0;
        end
        always_ff @(posedge clk) if (ce) word <= twiddles[address];
        always_ff @(posedge clk) if (ce) twiddle <= word;
        isac_delay #(.WIDTH(2 * W), .DEPTH(2)) align (.clk, .ce, .d(butterfly), .q(aligned));
        isac_complex_multiply #(.A_W(W), .B_W(TWIDDLE_W)) multiply (.clk, .ce, .a(aligned), .b(twiddle), .p(product));
        isac_complex_narrow #(.IN_W(W + TWIDDLE_W + 1), .SHIFT(TWIDDLE_W - 2 + SHIFT), .OUT_W(OUT_W)) narrow (
            .clk, .ce, .d(product), .q(out_data), .saturated);
    end else begin : plain
        wire unused = ^{FILE, TWIDDLE_W, LOG};
        isac_complex_narrow #(.IN_W(W), .SHIFT(SHIFT), .OUT_W(OUT_W)) narrow (
            .clk, .ce, .d(butterfly), .q(out_data), .saturated);
    end

    isac_valid #(.DEPTH(LATENCY)) valid_line (.clk, .rst, .ce, .d(valid), .q(out_valid));
    isac_delay #(.WIDTH(2), .DEPTH(LATENCY)) flag_line (.clk, .ce, .d(flags), .q(late_flags));
    assign out_flags = late_flags | {saturated, 1'b0};
endmodule
