// The valid bit beside a pipeline. It is the only part of a pipeline that is reset. Latency DEPTH.
`default_nettype none
module isac_valid #(
    parameter int DEPTH = 1  // the pipeline's latency; 0 makes a wire
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  d,  // a beat enters the pipeline
    output logic q   // a beat leaves it
);
    generate
        if (DEPTH < 0) begin : check_depth
            ERROR_DEPTH_must_not_be_negative stop ();
        end

        if (DEPTH > 0) begin : registers
            logic [DEPTH-1:0] line;  // the newest bit is lowest; the oldest falls off the top
            always_ff @(posedge clk)
                if (rst) line <= '0;
                else if (ce) line <= DEPTH'({line, d});
            assign q = line[DEPTH-1];
        end else begin : direct
            wire unused = clk & rst & ce;
            assign q = d;
        end
    endgenerate
endmodule
`default_nettype wire
