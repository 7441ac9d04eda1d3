// Names the table of each node of a table matcher's tree in turn, block after block.
// Latency 1, from one step to the next.
`default_nettype none
module isac_table_steps #(
    parameter int LEAVES = 66,                // of the tree, which so has 2 LEAVES - 1 nodes
    parameter int TABLES = 8,                 // the leaves use the first, and the root the last
    parameter int UPWARDS = 0,                // 1: in reverse, so that the root comes last
    parameter FILE = "rom/matcher_steps.mem"  // the table of each node, from the root on
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  advances,                                             // the present step is taken
    output logic [(TABLES > 1 ? $clog2(TABLES) : 1)-1:0] table_number,  // of the present step
    output logic is_leaf,                                              // that is the leaves' table
    output logic is_last                                               // the step ends its block
);
    localparam int STEPS = 2 * LEAVES - 1;
    localparam int STEP_W = STEPS > 1 ? $clog2(STEPS) : 1;
    localparam int TABLE_W = TABLES > 1 ? $clog2(TABLES) : 1;
    localparam int FIRST_STEP = UPWARDS != 0 ? STEPS - 1 : 0;
    localparam int LAST_STEP = STEPS - 1 - FIRST_STEP;
    localparam int FIRST_TABLE = UPWARDS != 0 ? 0 : TABLES - 1;

    generate
        if (LEAVES < 1 || TABLES < 1 || TABLES > LEAVES) begin : check_size
            ERROR_TABLES_must_be_1_to_LEAVES stop ();
        end
        if (UPWARDS != 0 && UPWARDS != 1) begin : check_upwards
            ERROR_UPWARDS_must_be_0_or_1 stop ();
        end
    endgenerate

    logic [TABLE_W-1:0] steps[0:STEPS-1];
    initial $readmemh(FILE, steps);
`ifndef SYNTHESIS
    isac_rom_check #(.FILE(FILE)) steps_check ();
`endif

    function automatic logic [STEP_W-1:0] after(input logic [STEP_W-1:0] step);
        if (step == STEP_W'(LAST_STEP)) after = STEP_W'(FIRST_STEP);
        else after = UPWARDS != 0 ? step - 1'b1 : step + 1'b1;
    endfunction

    // The ROM is read a step ahead, so that the outputs are registers.
    logic [STEP_W-1:0] next_step;
    wire [TABLE_W-1:0] next_table = steps[next_step];
    always_ff @(posedge clk) begin
        if (rst) begin
            next_step <= after(STEP_W'(FIRST_STEP));
            table_number <= TABLE_W'(FIRST_TABLE);
            is_leaf <= FIRST_TABLE == 0;
            is_last <= STEPS == 1;
        end else if (advances) begin
            next_step <= after(next_step);
            table_number <= next_table;
            is_leaf <= next_table == '0;
            is_last <= next_step == STEP_W'(LAST_STEP);
        end
    end
endmodule
`default_nettype wire
