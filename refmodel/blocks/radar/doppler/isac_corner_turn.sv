// Takes a map a row at a time, and gives it a column at a time, with the memory of one map.
// Latency 5, from a map's last beat to its first.
//
// The next map is written where this one has just been read. With T cells, a map that was written to the addresses
// 0, s, 2 s, ... modulo T - 1 is read from 0, C s, 2 C s, ..., and C s is then the step for the next.
`default_nettype none
module isac_corner_turn #(
    parameter int WIDTH = 8,   // bits of a cell
    parameter int ROWS = 4,    // of a map
    parameter int COLUMNS = 6, // C
    parameter int BANK_W = 12  // the memory is cut into banks of 2^BANK_W cells, each with a register behind it
) (
    input  wire  clk,
    input  wire  rst,
    // Whole maps, which are counted and not marked. tuser is flags.
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // tlast ends each column. Every beat has the flags of its whole map.
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic [isac_pkg::FLAG_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int FLAG_W = isac_pkg::FLAG_W;
    localparam int CELLS = ROWS * COLUMNS;
    localparam int ADDRESS_W = $clog2(CELLS);
    localparam logic [ADDRESS_W-1:0] LAST = ADDRESS_W'(CELLS - 1);
    localparam int READ_LATENCY = 3;

    generate
        if (ROWS < 2 || COLUMNS < 2) begin : check_size
            ERROR_ROWS_and_COLUMNS_must_be_at_least_2 stop ();
        end
    endgenerate

    // Modulo T - 1, except that the last cell keeps the address T - 1. The one after it is 0.
    logic [ADDRESS_W-1:0] step;  // of the map that is written, and of the one that is read meanwhile
    logic [ADDRESS_W-1:0] room;  // T - 1 - step: from a higher address, the step wraps around
    function automatic logic [ADDRESS_W-1:0] following(input logic [ADDRESS_W-1:0] address);
        following = address == LAST ? '0 : address > room ? address - room : address + step;
    endfunction

    logic ce;  // the pipe stalls the reading alone
    logic reading_s0;
    wire writes = s_axis_tvalid && s_axis_tready;
    wire reads = ce && reading_s0;

    // ---- The cells that have been read, and so may be written
    logic [ADDRESS_W:0] free;
    always_ff @(posedge clk) begin
        if (rst) begin
            free <= (ADDRESS_W + 1)'(CELLS);
            s_axis_tready <= 1'b1;
        end else if (reads != writes) begin
            free <= reads ? free + 1'b1 : free - 1'b1;
            s_axis_tready <= reads || free != 1;
        end
    end

    // ---- Writing
    logic [ADDRESS_W-1:0] write_address;
    logic [ADDRESS_W-1:0] next_step;  // the address of its cell C
    logic [ADDRESS_W-1:0] written;    // its cells so far
    logic [FLAG_W-1:0] gathered;      // their flags
    wire completes = writes && write_address == LAST;

    always_ff @(posedge clk) begin
        if (rst) write_address <= '0;
        else if (writes) write_address <= following(write_address);
    end

    always_ff @(posedge clk) begin
        if (rst || completes) begin
            written <= '0;
            gathered <= '0;
        end else if (writes) begin
            written <= written + 1'b1;
            gathered <= gathered | s_axis_tuser;
        end
    end

    always_ff @(posedge clk) begin
        if (written == ADDRESS_W'(COLUMNS)) next_step <= write_address;
        if (rst) begin
            step <= ADDRESS_W'(1);
            room <= LAST - 1'b1;
        end else if (completes) begin
            step <= next_step;
            room <= LAST - next_step;
        end
    end

    // The write itself is a clock later, since a large memory is many block RAMs far apart.
    logic stores;
    logic [ADDRESS_W-1:0] store_address;
    logic [WIDTH-1:0] store_data;
    always_ff @(posedge clk) begin
        stores <= writes;
        store_address <= write_address;
        store_data <= s_axis_tdata;
    end

    // ---- Reading, stage 0: the address. A map is never complete before the last has been read.
    logic [ADDRESS_W-1:0] read_address_s0;
    logic [FLAG_W-1:0] flags_s0;
    logic ends_column_s0;
    logic ends_map_s0;
    logic [$clog2(COLUMNS+1)-1:0] unused_column;
    logic [$clog2(ROWS+1)-1:0] unused_row;
    isac_position #(.COLUMNS(COLUMNS), .ROWS(ROWS)) position (
        .clk, .rst, .ce(reads),
        .column(unused_column), .row(unused_row), .ends_column(ends_column_s0), .ends_map(ends_map_s0)
    );

    always_ff @(posedge clk) begin
        if (rst || (reads && ends_map_s0)) reading_s0 <= 1'b0;
        else if (completes) reading_s0 <= 1'b1;
        if (completes) flags_s0 <= gathered | s_axis_tuser;
    end

    always_ff @(posedge clk) begin
        if (rst) read_address_s0 <= '0;
        else if (reads) read_address_s0 <= following(read_address_s0);
    end

    // ---- Stages 1 and 2: every bank of the memory, and a register behind it
    localparam int PLACE_W = ADDRESS_W < BANK_W ? ADDRESS_W : BANK_W;
    localparam int BANK_CELLS = 1 << PLACE_W;
    localparam int BANKS = (CELLS + BANK_CELLS - 1) / BANK_CELLS;
    localparam logic [ADDRESS_W-1:0] OF_THE_BANK = ~ADDRESS_W'(BANK_CELLS - 1);  // a mask of an address

    logic [ADDRESS_W-1:0] read_bank_s1;  // as the address of its first cell
    always_ff @(posedge clk) if (ce) read_bank_s1 <= read_address_s0 & OF_THE_BANK;

    logic [BANKS*WIDTH-1:0] of_each_bank_s2;  // 0 for all but the one that is read
    genvar b;
    generate
        for (b = 0; b < BANKS; b++) begin : bank
            localparam logic [ADDRESS_W-1:0] FIRST = ADDRESS_W'(b * BANK_CELLS);
            localparam int DEPTH = b < BANKS - 1 ? BANK_CELLS : CELLS - b * BANK_CELLS;
            localparam int USED_W = DEPTH > 1 ? $clog2(DEPTH) : 1;

            (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
            logic [WIDTH-1:0] cells[0:2**USED_W-1];
            wire is_written = stores && (store_address & OF_THE_BANK) == FIRST;
            always_ff @(posedge clk) if (is_written) cells[USED_W'(store_address)] <= store_data;

            logic [WIDTH-1:0] word_s1;
            logic [WIDTH-1:0] word_s2;
            always_ff @(posedge clk) if (ce) word_s1 <= cells[USED_W'(read_address_s0)];
            always_ff @(posedge clk) if (ce) word_s2 <= read_bank_s1 == FIRST ? word_s1 : '0;
            assign of_each_bank_s2[b*WIDTH+:WIDTH] = word_s2;
        end
    endgenerate

    // ---- Stage 3: the cell
    function automatic logic [WIDTH-1:0] any_of(input logic [BANKS*WIDTH-1:0] words);
        any_of = '0;
        for (int w = 0; w < BANKS; w++) any_of = any_of | words[w*WIDTH+:WIDTH];
    endfunction

    logic [WIDTH-1:0] cell_s3;
    always_ff @(posedge clk) if (ce) cell_s3 <= any_of(of_each_bank_s2);

    isac_pipe #(.LATENCY(READ_LATENCY), .WIDTH(WIDTH), .USER_W(FLAG_W)) pipe (
        .clk, .rst, .ce,
        .valid(reading_s0), .last(ends_column_s0), .user(flags_s0),
        .result(cell_s3), .raised(FLAG_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
