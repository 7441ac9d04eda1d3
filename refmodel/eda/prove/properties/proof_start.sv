// What every proof assumes: the first clock has a reset. After it, a reset may come in any clock.
(* proof *)
module proof_start (
    input  logic clk,
    input  logic rst,
    output logic started  // the first clock is over, so the properties must hold
);
    initial started = 1'b0;
    always_ff @(posedge clk) started <= 1'b1;

    always_comb if (!started) the_first_clock_has_a_reset: assume (rst);
endmodule
