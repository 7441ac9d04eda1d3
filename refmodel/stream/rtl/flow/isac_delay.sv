// A row of registers without reset, which keeps a signal beside a pipeline. Latency DEPTH.
`default_nettype none
module isac_delay #(
    parameter int WIDTH = 1,  // bits of the signal
    parameter int DEPTH = 1   // registers in the row; 0 makes a wire
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [WIDTH-1:0] d,  // the signal
    output logic [WIDTH-1:0] q   // the same, DEPTH enabled clocks later
);
    generate
        if (WIDTH < 1) begin : check_width
            ERROR_WIDTH_must_be_at_least_1 stop ();
        end
        if (DEPTH < 0) begin : check_depth
            ERROR_DEPTH_must_not_be_negative stop ();
        end

        if (DEPTH > 0) begin : registers
            logic [DEPTH*WIDTH-1:0] line;  // the newest word is lowest; the oldest falls off the top
            always_ff @(posedge clk) if (ce) line <= (DEPTH * WIDTH)'({line, d});
            assign q = line[(DEPTH-1)*WIDTH+:WIDTH];
        end else begin : direct
            wire unused = clk & ce;
            assign q = d;
        end
    endgenerate
endmodule
`default_nettype wire
