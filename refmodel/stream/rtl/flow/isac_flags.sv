// The flags of a frame so far, for a block in which not every beat leaves. Latency 1.
`default_nettype none
module isac_flags (
    input  wire  clk,
    input  wire  rst,
    input  wire  ce,                            // a beat comes in
    input  wire  [isac_pkg::FLAG_W-1:0] flags,  // its flags
    input  wire  last,                          // it ends its frame
    output logic [isac_pkg::FLAG_W-1:0] so_far  // the OR of the flags of its frame, up to that beat
);
    logic has_ended;
    always_ff @(posedge clk) begin
        if (ce) so_far <= has_ended ? flags : so_far | flags;
        if (rst) has_ended <= 1'b1;
        else if (ce) has_ended <= last;
    end
endmodule
`default_nettype wire
