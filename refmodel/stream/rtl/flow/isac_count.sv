// Counts beats modulo COUNT, and tells the last of each round. Latency 1, from one beat to the answer for the next.
`default_nettype none
module isac_count #(
    parameter int COUNT = 10  // beats in a round
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,      // a beat passes
    output logic is_last  // the present beat ends its round
);
    localparam int PLACE_W = $clog2(COUNT + 1);

    generate
        if (COUNT < 1) begin : check_count
            ERROR_COUNT_must_be_at_least_1 stop ();
        end
    endgenerate

    logic [PLACE_W-1:0] place;
    always_ff @(posedge clk) begin
        if (rst || (ce && is_last)) begin
            place <= '0;
            is_last <= COUNT == 1;
        end else if (ce) begin
            place <= place + 1'b1;
            is_last <= place == PLACE_W'(COUNT - 2);
        end
    end
endmodule
`default_nettype wire
