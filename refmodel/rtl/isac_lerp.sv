// left + (right - left) fraction / 2^STEP, rounded half up. Latency 4.
module isac_lerp #(
    parameter int WIDTH = 11,
    parameter int STEP = 4
) (
    input  logic clk,
    input  logic ce,
    input  logic signed [WIDTH-1:0] left,
    input  logic signed [WIDTH-1:0] right,
    input  logic [STEP-1:0] fraction,
    output logic signed [WIDTH-1:0] y
);
    logic signed [WIDTH:0] rise;
    logic signed [STEP:0] run;
    logic signed [WIDTH+STEP+1:0] scaled;
    logic [WIDTH-1:0] base;
    isac_multiply #(.A_W(WIDTH + 1), .B_W(STEP + 1)) multiply (.clk, .ce, .a(rise), .b(run), .p(scaled));
    isac_delay #(.WIDTH(WIDTH), .DEPTH(3)) base_line (.clk, .ce, .d(left), .q(base));

    always_ff @(posedge clk)
        if (ce) begin
            rise <= {right[WIDTH-1], right} - {left[WIDTH-1], left};
            run <= {1'b0, fraction};
            y <= base + WIDTH'(scaled >> STEP) + WIDTH'(scaled[STEP-1]);
        end
endmodule
