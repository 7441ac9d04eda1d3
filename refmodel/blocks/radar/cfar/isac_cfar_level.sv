// A CFAR's level, from the sums of the reference cells on its two sides. Latency 2.
`default_nettype none
module isac_cfar_level #(
    parameter int SUM_W = 46,    // bits of each sum
    parameter int LEVEL_W = 46,  // bits of the level, which must hold both together
    parameter int VARIANT = 0    // isac_pkg::CELL_AVERAGING, GREATEST_OF or SMALLEST_OF
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [SUM_W-1:0] lead,    // the sum of the cells after the one under test
    input  wire  [SUM_W-1:0] lag,     // and of those before it
    input  wire  only_lead,           // take that sum alone, in any variant
    input  wire  only_lag,            // likewise
    output logic [LEVEL_W-1:0] level  // lead + lag, the greater, or the smaller
);
    generate
        if (VARIANT < isac_pkg::CELL_AVERAGING || VARIANT > isac_pkg::SMALLEST_OF) begin : check_variant
            ERROR_VARIANT_must_be_0_1_or_2 stop ();
        end
    endgenerate

    // ---- Stage 1: choose the sides
    wire lead_greater_s0 = lead > lag;
    wire lead_wins_s0 = VARIANT == isac_pkg::GREATEST_OF ? lead_greater_s0 : !lead_greater_s0;
    logic [LEVEL_W-1:0] lead_s1;
    logic [LEVEL_W-1:0] lag_s1;
    logic use_lead_s1;
    logic use_lag_s1;
    always_ff @(posedge clk) begin
        if (ce) begin
            lead_s1 <= LEVEL_W'(lead);
            lag_s1 <= LEVEL_W'(lag);
            if (only_lead || only_lag) begin
                use_lead_s1 <= only_lead;
                use_lag_s1 <= only_lag;
            end else if (VARIANT == isac_pkg::CELL_AVERAGING) begin
                use_lead_s1 <= 1'b1;
                use_lag_s1 <= 1'b1;
            end else begin
                use_lead_s1 <= lead_wins_s0;
                use_lag_s1 <= !lead_wins_s0;
            end
        end
    end

    // ---- Stage 2: add them
    always_ff @(posedge clk) if (ce) level <= (use_lead_s1 ? lead_s1 : '0) + (use_lag_s1 ? lag_s1 : '0);
endmodule
`default_nettype wire
