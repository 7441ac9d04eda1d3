// Where in its bin a peak lies: the top of a parabola through the logarithms of three cells. Latency 3 + SHARE_W.
//
// With the drops from the peak to the cell before it and to the one after it, that is before / (before + after).
`default_nettype none
module isac_target_list_share #(
    parameter int CODE_W = 13,  // bits of a cell's code from isac_log_code
    parameter int SHARE_W = 8   // bits of the result
) (
    input  wire  clk,
    input  wire  ce,
    input  wire  [CODE_W-1:0] earlier,  // the cell before the peak
    input  wire  [CODE_W-1:0] peak,     // no less than the other two
    input  wire  [CODE_W-1:0] later,    // the cell after it
    output logic [SHARE_W-1:0] share    // from 0 up to 1, rounded down
);
    localparam int DEEPEST_DROP = 5 << isac_pkg::CODE_FRAC;  // 15 dB
    localparam int TOTAL_W = $clog2(2 * (DEEPEST_DROP + 1) + 1);

    generate
        if (CODE_W < 1 || SHARE_W < 1) begin : check_widths
            ERROR_CODE_W_and_SHARE_W_must_be_at_least_1 stop ();
        end
    endgenerate

    // The 1 keeps a tie in the middle, and the quotient below 1.
    function automatic logic [TOTAL_W-1:0] limited(input logic [CODE_W-1:0] drop);
        limited = 32'(drop) > DEEPEST_DROP ? TOTAL_W'(DEEPEST_DROP + 1) : TOTAL_W'(drop) + 1'b1;
    endfunction

    // ---- Stages 1 to 3: the two drops, limited, and their sum
    logic [CODE_W-1:0] drop_before_s1;
    logic [CODE_W-1:0] drop_after_s1;
    logic [TOTAL_W-1:0] drop_before_s2;
    logic [TOTAL_W-1:0] drop_after_s2;
    logic [TOTAL_W-1:0] drop_before_s3;
    logic [TOTAL_W-1:0] total_s3;
    always_ff @(posedge clk) begin
        if (ce) begin
            drop_before_s1 <= peak - earlier;
            drop_after_s1 <= peak - later;
            drop_before_s2 <= limited(drop_before_s1);
            drop_after_s2 <= limited(drop_after_s1);
            drop_before_s3 <= drop_before_s2;
            total_s3 <= drop_before_s2 + drop_after_s2;
        end
    end

    // ---- Long division, one bit in each stage
    wire [TOTAL_W-1:0] rests[0:SHARE_W];
    wire [TOTAL_W-1:0] totals[0:SHARE_W];
    wire [SHARE_W-1:0] quotients[0:SHARE_W];
    assign rests[0] = drop_before_s3;
    assign totals[0] = total_s3;
    assign quotients[0] = '0;
    assign share = quotients[SHARE_W];
    wire unused = ^{rests[SHARE_W], totals[SHARE_W]};

    genvar b;
    generate
        for (b = 0; b < SHARE_W; b++) begin : step
            wire [TOTAL_W:0] doubled = {rests[b], 1'b0};
            wire [TOTAL_W:0] less_total = doubled - {1'b0, totals[b]};
            wire fits = !less_total[TOTAL_W];
            logic [TOTAL_W-1:0] rest;
            logic [TOTAL_W-1:0] total;
            logic [SHARE_W-1:0] quotient;
            always_ff @(posedge clk) begin
                if (ce) begin
                    rest <= TOTAL_W'(fits ? less_total : doubled);
                    total <= totals[b];
                    quotient <= SHARE_W'({quotients[b], fits});
                end
            end
            assign rests[b+1] = rest;
            assign totals[b+1] = total;
            assign quotients[b+1] = quotient;
        end
    endgenerate
endmodule
`default_nettype wire
