// The port from an ADC that never pauses. It cuts a window of SIZE samples out of each OFDM symbol. Latency 3.
//
// Samples are counted from the clock in which the DAC took its first. With a timing of t, each window lies t samples
// later than the DAC's symbol without its prefix. The timing is read once between two windows. Windows cannot overlap,
// so it falls by at most PREFIX from one to the next, and takes several symbols for a larger step back.
`default_nettype none
module isac_node_adc #(
    parameter int WIDTH = 32,    // bits of a sample, as {Q, I}
    parameter int SIZE = 1024,   // samples in a window; a power of two
    parameter int PREFIX = 256,  // samples of cyclic prefix
    parameter int EXTRA = 0,     // how many more the long prefix has; 0 for none
    parameter int PERIOD = 2,    // symbols from one long prefix to the next; the first has one
    parameter int TIMING_W = 11  // bits of the timing
) (
    input  wire  clk,
    input  wire  rst,
    input  wire  dac_began,                  // the DAC took a symbol's first sample, in the last clock
    input  wire  [TIMING_W-1:0] timing,      // as it should be. It takes two clocks to be seen
    output logic [TIMING_W-1:0] timing_now,  // of the next window, or the present one
    output logic plans,                      // high for one clock when it is read
    input  wire  dac_strobe,                 // the DAC takes a sample in this clock
    output logic slipped,                    // one converter is too far ahead of the other
    input  wire  adc_strobe,                 // there is a sample in this clock
    input  wire  [WIDTH-1:0] adc_data,
    output logic at_rail,                    // high for one clock: I or Q of a sample was at the end of its range
    // The windows. There is no tready
    output logic [WIDTH-1:0] m_axis_tdata,
    output logic m_axis_tlast,
    output logic m_axis_tvalid
);
    localparam int INDEX_W = $clog2(SIZE);
    localparam int LEFT_W = $clog2(SIZE + PREFIX + EXTRA + 2 ** TIMING_W);
    localparam int STEP_W = LEFT_W + 1;
    localparam int MOST_SLIP = 16;  // samples. Less may be the two strobes' own rhythms
    localparam int SLIP_W = $clog2(MOST_SLIP) + 2;
    localparam int PART_W = WIDTH / 2;
    localparam logic [PART_W-1:0] HIGHEST = {1'b0, {(PART_W - 1) {1'b1}}};

    // ---- The step to the next window's timing
    logic signed [STEP_W-1:0] wanted_step;
    logic [LEFT_W-1:0] step;  // modulo 2^LEFT_W
    always_ff @(posedge clk) begin
        wanted_step <= STEP_W'(timing) - (rst ? '0 : STEP_W'(timing_now));
        step <= wanted_step < STEP_W'(-PREFIX) ? LEFT_W'(-PREFIX) : LEFT_W'(wanted_step);
    end

    logic is_long;  // the next symbol to be planned
    generate
        if (EXTRA != 0) begin : some_longer
            isac_period #(.PERIOD(PERIOD)) period (.clk, .rst, .ends(plans), .was_long(1'b0), .is_long);
        end else begin : none_longer
            wire unused = ^PERIOD;
            assign is_long = 1'b0;
        end
    endgenerate
    wire [LEFT_W-1:0] usual_length = is_long ? LEFT_W'(SIZE + PREFIX + EXTRA - 1) : LEFT_W'(SIZE + PREFIX - 1);

    // ---- Stages 1 and 2: the sample waits until the first window is planned
    logic valid_s2;
    logic [WIDTH-1:0] sample_s2;
    isac_delay #(.WIDTH(1 + WIDTH), .DEPTH(2)) sample_line (
        .clk, .ce(1'b1), .d({adc_strobe, adc_data}), .q({valid_s2, sample_s2})
    );

    logic has_started;
    logic [LEFT_W-1:0] left_s2;  // the samples after this one, up to the window's end
    logic last_s2;
    wire counts_s2 = has_started && valid_s2;
    assign plans = has_started ? valid_s2 && last_s2 : dac_began;

    always_ff @(posedge clk) begin
        if (rst) {has_started, timing_now} <= '0;
        else if (plans) {has_started, timing_now} <= {1'b1, timing_now + TIMING_W'(step)};
    end

    always_ff @(posedge clk) begin
        if (plans) begin
            left_s2 <= usual_length + step;
            last_s2 <= 1'b0;
        end else if (valid_s2) begin
            left_s2 <= left_s2 - 1'b1;
            last_s2 <= left_s2 == 1;
        end
    end

    // ---- The DAC's strobes less the ADC's
    logic [1:0] strobes_s1;
    logic signed [SLIP_W-1:0] slip;
    always_ff @(posedge clk) begin
        strobes_s1 <= {dac_strobe, adc_strobe};
        if (rst) slip <= '0;
        else slip <= slip + SLIP_W'(strobes_s1[1]) - SLIP_W'(strobes_s1[0]);
        slipped <= (slip > SLIP_W'(MOST_SLIP) || slip < SLIP_W'(-MOST_SLIP)) && !rst;
    end

    // ---- Stage 3: a clipped sample. A converter with a symmetric range stops one above the lowest code.
    function automatic logic is_rail(input logic [PART_W-1:0] code);
        is_rail = code == HIGHEST || code == -HIGHEST || code == ~HIGHEST;
    endfunction

    wire has_rail_s2 = is_rail(sample_s2[0+:PART_W]) || is_rail(sample_s2[PART_W+:PART_W]);
    always_ff @(posedge clk) at_rail <= valid_s2 && has_rail_s2 && !rst;

    // ---- Stage 3: the output
    always_ff @(posedge clk) begin
        m_axis_tdata <= sample_s2;
        m_axis_tlast <= last_s2;
        m_axis_tvalid <= counts_s2 && left_s2 >> INDEX_W == 0 && !rst;
    end
endmodule
`default_nettype wire
