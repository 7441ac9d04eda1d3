// Counts OFDM symbols modulo PERIOD, and tells which has the long prefix: the first after a reset, and so on.
// Latency 1, from the end of one symbol to the answer for the next.
`default_nettype none
module isac_period #(
    parameter int PERIOD = 56  // symbols from one long prefix to the next
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ends,      // a symbol ends in this clock
    input  wire  was_long,  // with `ends`: it had the long prefix, whatever the count says
    output logic is_long    // the present symbol has it
);
    localparam int NUMBER_W = $clog2(PERIOD);

    generate
        if (PERIOD < 2) begin : check_period
            ERROR_PERIOD_must_be_at_least_2 stop ();
        end
    endgenerate

    logic [NUMBER_W-1:0] number;
    wire wraps = !was_long && number == NUMBER_W'(PERIOD - 1);

    always_ff @(posedge clk) begin
        if (rst || (ends && wraps)) number <= '0;
        else if (ends) number <= was_long ? NUMBER_W'(1) : number + 1'b1;
    end

    always_ff @(posedge clk) begin
        if (rst) is_long <= 1'b1;
        else if (ends) is_long <= wraps;
    end
endmodule
`default_nettype wire
