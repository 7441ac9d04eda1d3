// As isac_delay, but a long one is a memory. Latency DEPTH.
`default_nettype none
module isac_line #(
    parameter int WIDTH = 8,  // bits of the signal
    parameter int DEPTH = 20  // words on the line; 0 makes a wire
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,
    input  wire  [WIDTH-1:0] d,  // the signal
    output logic [WIDTH-1:0] q   // the same, DEPTH enabled clocks later. A reset loses what is under way
);
    localparam int MOST_REGISTERS = 4;

    generate
        if (DEPTH <= MOST_REGISTERS) begin : registers
            wire unused = rst;
            isac_delay #(.WIDTH(WIDTH), .DEPTH(DEPTH)) delay (.clk, .ce, .d, .q);
        end else begin : memory
            localparam int ADDRESS_W = $clog2(DEPTH);

            // The register `q` is the last of the DEPTH places.
            logic [ADDRESS_W-1:0] write_address;
            wire [ADDRESS_W-1:0] read_address = write_address - ADDRESS_W'(DEPTH - 1);
            always_ff @(posedge clk) begin
                if (rst) write_address <= '0;
                else if (ce) write_address <= write_address + 1'b1;
            end

            (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
            logic [WIDTH-1:0] words[0:2**ADDRESS_W-1];
            always_ff @(posedge clk) begin
                if (ce) begin
                    words[write_address] <= d;
                    q <= words[read_address];
                end
            end
        end
    endgenerate
endmodule
`default_nettype wire
