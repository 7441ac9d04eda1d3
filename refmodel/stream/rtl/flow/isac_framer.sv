// Turns frames that end with tlast into frames of exactly SIZE beats: LEAD zeros, COUNT beats of input, then zeros.
// A frame that ends early is filled with zeros. One that runs on is cut, and dropped up to its tlast. Both raise the
// flag WRONG_TLAST. Latency 0: no register lies between s_axis and `data`.
//
// A frame is a fixed number of turns. In each, the framer takes a beat or not, and gives a beat or not:
//
//     turns     LEAD       COUNT      the rest of SIZE     GAP
//     takes     -          a beat     -                    -
//     gives     zero       that beat  zero                 -
//
// A source that cannot pause loses a beat for each zero that fills a frame, so its next frame is short too, for ever.
// With RECOVERS, a short frame from a source that has just let a refused beat go makes the framer drop the next frame,
// which frees the time to catch up. A source that keeps the rules of AXI4-Stream never sees this.
`default_nettype none
module isac_framer #(
    parameter int WIDTH = 8,     // bits in a beat
    parameter int SIZE = 64,     // beats given for each frame
    parameter int COUNT = SIZE,  // how many of them come from the input
    parameter int LEAD = 0,      // zeros given ahead of those
    parameter int GAP = 0,       // idle turns after each frame
    parameter int RECOVERS = 0   // 1: drop a frame to catch up with a source that cannot pause
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  [WIDTH-1:0] s_axis_tdata,
    input  wire  [isac_pkg::FLAG_W-1:0] s_axis_tuser,  // flags to pass on
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    output logic [WIDTH-1:0] data,                     // the beat that is given
    output logic [isac_pkg::FLAG_W-1:0] flags,         // its flags; WRONG_TLAST comes with the last of the COUNT
    output logic last,                                 // it is the last of the SIZE
    output logic valid,                                // there is such a beat
    input  wire  ready                                 // the consumer takes it; no turn passes while this is low
);
    generate
        if (COUNT < 1 || LEAD < 0 || LEAD + COUNT > SIZE) begin : check_count
            ERROR_COUNT_must_be_positive_and_fit_in_SIZE_after_LEAD stop ();
        end
        if (GAP < 0) begin : check_gap
            ERROR_GAP_must_not_be_negative stop ();
        end
        if (RECOVERS != 0 && RECOVERS != 1) begin : check_recovers
            ERROR_RECOVERS_must_be_0_or_1 stop ();
        end
    endgenerate

    localparam int TURNS = SIZE + GAP;
    localparam int TURN_W = $clog2(TURNS + 1);
    localparam int FIRST_TAKE = LEAD;
    localparam int LAST_TAKE = LEAD + COUNT - 1;
    localparam int LAST_GIVE = SIZE - 1;

    // What this turn does. These are registers, decoded a turn ahead, to keep the path to tready short.
    logic [TURN_W-1:0] turn;
    logic taking;
    logic last_take;
    logic giving;

    // What is wrong with the input.
    logic ended;     // its tlast came early, and zeros stand in for the rest
    logic dropping;  // it is dropped up to its next tlast
    logic lost;      // since its last tlast, it has let a refused beat go

    wire listening = taking && !ended;
    wire offered = !listening || (s_axis_tvalid && !dropping);  // this turn has all that it needs
    wire can_take = dropping || (ready && listening);
    wire advance = ready && offered;
    wire wrong_tlast = last_take && (ended || !s_axis_tlast);
    wire runs_on = listening && last_take && !s_axis_tlast;
    wire ends_early = listening && !last_take && s_axis_tlast;

    assign s_axis_tready = can_take && !rst;
    assign data = listening ? s_axis_tdata : '0;
    assign flags = (listening ? s_axis_tuser : '0) | (wrong_tlast ? isac_pkg::WRONG_TLAST : '0);
    assign valid = giving && offered;

    // Whether `wanted` is the turn after `current`.
    function automatic logic next_is(input logic [TURN_W-1:0] current, input int wanted);
        next_is = current == TURN_W'((wanted + TURNS - 1) % TURNS);
    endfunction

    always_ff @(posedge clk) begin
        if (rst) begin
            turn <= '0;
            taking <= FIRST_TAKE == 0;
            last_take <= LAST_TAKE == 0;
            giving <= 1'b1;
            last <= LAST_GIVE == 0;
        end else if (advance) begin
            turn <= next_is(turn, 0) ? '0 : turn + 1'b1;
            taking <= next_is(turn, FIRST_TAKE) || (taking && !last_take);
            last_take <= next_is(turn, LAST_TAKE);
            giving <= next_is(turn, 0) || (giving && !last);
            last <= next_is(turn, LAST_GIVE);
        end
    end

    always_ff @(posedge clk) begin
        if (rst) ended <= 1'b0;
        else if (advance) ended <= ends_early || (ended && !last_take);
    end

    always_ff @(posedge clk) begin
        if (rst) dropping <= 1'b0;
        else if (advance && (runs_on || (ends_early && lost))) dropping <= 1'b1;
        else if (dropping && s_axis_tvalid && s_axis_tlast) dropping <= 1'b0;
    end

    generate
        if (RECOVERS != 0) begin : watch_source
            logic refused;                  // a beat was offered in the last clock, and not taken
            logic [WIDTH-1:0] last_offer;
            wire let_go = refused && (!s_axis_tvalid || s_axis_tdata != last_offer);
            wire tlast_taken = s_axis_tvalid && can_take && s_axis_tlast;

            always_ff @(posedge clk) begin
                last_offer <= s_axis_tdata;
                refused <= s_axis_tvalid && !can_take && !rst;
                if (rst || tlast_taken) lost <= 1'b0;
                else if (let_go) lost <= 1'b1;
            end
        end else begin : trust_source
            assign lost = 1'b0;
        end
    endgenerate
endmodule
`default_nettype wire
