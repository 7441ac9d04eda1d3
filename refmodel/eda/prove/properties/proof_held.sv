// Watches a stream for the AXI4-Stream rule that a beat, once offered, stays as it is until it is taken.
// The rule is asserted of an output and assumed of an input, so this module only says whether it is kept.
(* proof *)
module proof_held #(
    parameter int WIDTH = 1  // bits in a beat, with its tuser and tlast
) (
    input  logic clk,
    input  logic rst,
    input  logic [WIDTH-1:0] beat,
    input  logic valid,
    input  logic ready,
    output logic stalled,               // in the last clock a beat was offered and not taken, with no reset
    output logic [WIDTH-1:0] previous,  // that beat
    output logic held                   // the rule is kept in this clock
);
    always_ff @(posedge clk) begin
        stalled <= valid && !ready && !rst;
        previous <= beat;
    end

    assign held = !stalled || (valid && beat == previous);
endmodule
