// The output of the table matcher and of its dematcher. Both make a block's entries from the last to the first, so it
// holds two blocks: one is written while the other leaves. Latency 4, from `closes` to the block's first beat.
`default_nettype none
module isac_table_output #(
    parameter int WIDTH = 2,   // bits in a beat
    parameter int BEATS = 3,   // beats in an entry, the first lowest
    parameter int COUNT = 66,  // entries in a block
    parameter int USER_W = 2   // bits of tuser
) (
    input  wire  clk,
    input  wire  rst,
    output logic has_room,                    // a block may open
    input  wire  opens,                       // one does, at least a clock before its first entry
    input  wire  [$clog2(COUNT+1)-1:0] size,  // from `opens` to `closes`: the entries that it gets. Zeros follow them
    input  wire  writes,                      // the next entry comes
    input  wire  [BEATS*WIDTH-1:0] entry,
    input  wire  closes,                      // the block is whole, with any entry of this clock
    input  wire  is_void,                     // with `closes`: it gives zeros throughout
    input  wire  [USER_W-1:0] user,           // with `closes`: its tuser
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic [USER_W-1:0] m_axis_tuser,
    output logic m_axis_tlast,
    output logic m_axis_tvalid,
    input  wire  m_axis_tready
);
    localparam int SIZE_W = $clog2(COUNT + 1);
    localparam int INDEX_W = COUNT > 1 ? $clog2(COUNT) : 1;
    localparam int BEAT_W = $clog2(BEATS + 1);
    localparam int READ_LATENCY = 2;

    generate
        if (BEATS < 1 || COUNT < 1) begin : check_count
            ERROR_BEATS_and_COUNT_must_be_at_least_1 stop ();
        end
    endgenerate

    // What is known of each half of the memory.
    logic [1:0] is_whole;
    logic [SIZE_W-1:0] sizes[0:1];
    logic [USER_W-1:0] users[0:1];
    (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    logic [BEATS*WIDTH-1:0] entries[0:(2<<INDEX_W)-1];

    // ---- Writing. More entries than `size` stay within their half.
    logic write_half;
    logic [INDEX_W-1:0] write_index;
    assign has_room = !is_whole[write_half];

    always_ff @(posedge clk) begin
        if (opens) write_index <= INDEX_W'(size - 1'b1);
        else if (writes) write_index <= write_index - 1'b1;
    end

    always_ff @(posedge clk) if (writes) entries[{write_half, write_index}] <= entry;

    always_ff @(posedge clk) begin
        if (closes) begin
            sizes[write_half] <= is_void ? '0 : size;
            users[write_half] <= user;
        end
    end

    // ---- Stage 0 of the reading: the beat's place
    logic ce;
    logic read_half;
    logic [SIZE_W-1:0] index_s0;
    logic [BEAT_W-1:0] beat_s0;
    logic ends_block_s0;
    logic unused_ends_entry;
    wire valid_s0 = is_whole[read_half];
    wire frees = ce && valid_s0 && ends_block_s0;
    isac_position #(.COLUMNS(COUNT), .ROWS(BEATS)) position (
        .clk, .rst, .ce(ce && valid_s0),
        .column(index_s0), .row(beat_s0), .ends_column(unused_ends_entry), .ends_map(ends_block_s0)
    );

    always_ff @(posedge clk) begin
        if (rst) begin
            is_whole <= '0;
            write_half <= 1'b0;
            read_half <= 1'b0;
        end else begin
            if (closes) begin
                is_whole[write_half] <= 1'b1;
                write_half <= !write_half;
            end
            if (frees) begin
                is_whole[read_half] <= 1'b0;
                read_half <= !read_half;
            end
        end
    end

    // ---- Stage 1: its entry
    logic [BEATS*WIDTH-1:0] entry_s1;
    logic [BEAT_W-1:0] beat_s1;
    logic is_given_s1;
    always_ff @(posedge clk) if (ce) entry_s1 <= entries[{read_half, INDEX_W'(index_s0)}];
    always_ff @(posedge clk) begin
        if (ce) begin
            beat_s1 <= beat_s0;
            is_given_s1 <= index_s0 < sizes[read_half];
        end
    end

    // ---- Stage 2: its part of that
    logic [WIDTH-1:0] part_s2;
    always_ff @(posedge clk) begin
        if (ce) begin
            part_s2 <= '0;
            for (int b = 0; b < BEATS; b++) begin
                if (is_given_s1 && beat_s1 == BEAT_W'(b)) part_s2 <= entry_s1[b*WIDTH+:WIDTH];
            end
        end
    end

    wire [USER_W-1:0] user_s0 = users[read_half];
    isac_pipe #(.LATENCY(READ_LATENCY), .WIDTH(WIDTH), .USER_W(USER_W)) pipe (
        .clk, .rst, .ce, .valid(valid_s0), .last(ends_block_s0), .user(user_s0),
        .result(part_s2), .raised(USER_W'(0)),
        .m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready
    );
endmodule
`default_nettype wire
