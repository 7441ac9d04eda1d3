// {{ banner }}
// Replays the vectors, holds every port to the rules of AXI4-Stream, and prints PASS or FAIL.
// Run it from the built folder. It makes three passes, with a reset ahead of each:
//   CUT_SHORT  the hard vectors, which have flags, saturation and wrong frames, until a reset comes in mid-stream
//   TYPICAL    the typical vectors, into sinks that raise tready only once they see tvalid
//   HARD       the hard vectors to their end
// Every port pauses at random, and idle inputs and their padding carry junk.
module {{ core.top }}_tb;
    parameter VECTORS = "vectors/";  // where the .hex files lie, with the final slash
    parameter SEED = 1;
    localparam CUT_SHORT = 0;
    localparam TYPICAL = 1;
    localparam HARD = 2;
    localparam PATIENCE = {{ patience }};  // clocks in which no beat moves before the testbench gives up
    localparam TAIL = 100;  // clocks after a pass's last beat, in which no other may come

    reg clk = 0;
    reg rst = 1;
    reg was_reset = 1;
    integer pass = CUT_SHORT;
    integer still_clocks = 0;
    reg [31:0] dice = SEED;  // a linear congruential generator; each port pauses when its two bits of it are 0
    reg gave_up = 0;  // all stood still, so the sinks raise tready unasked. A beat that comes then was waiting for it
    wire sinks_wait = pass == TYPICAL && !gave_up;
    always #5 clk = !clk;
    always @(posedge clk) begin
        was_reset <= rst;
        if (still_clocks > PATIENCE) gave_up <= 1;
        dice <= dice * 1664525 + 1013904223;
    end

    task broken(input [8*60-1:0] rule, input [8*40-1:0] port);
        $fatal(1, "FAIL: AXI4-Stream rule '%0s' is broken on %0s at time %0d", rule, port, $time);
    endtask
{% for name, port in core.ports.items() %}
{% set top = port.width + port.user_bits %}
{% set typical = counts[name].typical %}
{% set total = typical + counts[name].hard %}
{% set bus_top = port.port_width + port.user_bits %}

    // ---- {{ name }}. Each word is {tuser, tlast, tdata}: first the typical ones, and then the hard ones.
    reg [{{ top }}:0] {{ name }}_words[0:{{ total - 1 }}];
    initial $readmemh({VECTORS, "{{ core.name }}_{{ name }}.hex"}, {{ name }}_words, 0, {{ typical - 1 }});
    initial $readmemh({VECTORS, "{{ hard_name(core, name) }}"}, {{ name }}_words, {{ typical }}, {{ total - 1 }});
    wire [31:0] {{ name }}_first = pass == TYPICAL ? 0 : {{ typical }};
    wire [31:0] {{ name }}_end = pass == TYPICAL ? {{ typical }} : {{ total }};
    reg [31:0] {{ name }}_at;
    wire [{{ top }}:0] {{ name }}_word = {{ name }}_words[{{ name }}_at];
    wire {{ name }}_willing = dice[{{ 31 - 2 * loop.index0 }}-:2] != 0;
    wire [{{ port.port_width - 1 }}:0] {{ name }}_tdata;
    wire [{{ port.user_bits - 1 }}:0] {{ name }}_tuser;
    wire {{ name }}_tlast;
    wire {{ name }}_tready;
{% if name in core.inputs %}
    reg {{ name }}_tvalid = 0;
    reg [{{ bus_top }}:0] {{ name }}_junk = 0;
{% if port.width < port.port_width %}
    assign {{ name }}_tdata[{{ port.port_width - 1 }}:{{ port.width }}] = {{ name }}_junk[{{ bus_top }}:{{ top + 1 }}];
{% endif %}
    assign {{ "{" }}{{ name }}_tuser, {{ name }}_tlast, {{ name }}_tdata[{{ port.width - 1 }}:0]} =
        {{ name }}_tvalid ? {{ name }}_word : {{ name }}_junk[{{ top }}:0];
    wire {{ name }}_moves = {{ name }}_tvalid && {{ name }}_tready;
    wire [31:0] {{ name }}_next = {{ name }}_moves ? {{ name }}_at + 1 : {{ name }}_at;

    always @(posedge clk)
        if (rst) begin
            {{ name }}_at <= {{ name }}_first;
            {{ name }}_tvalid <= 0;
        end else if (^{{ name }}_tready === 1'bx) begin
            broken("no signal that counts is X or Z", "{{ name }}");
        end else if (!{{ name }}_tvalid || {{ name }}_tready) begin
            {{ name }}_at <= {{ name }}_next;
            {{ name }}_tvalid <= {{ name }}_willing && {{ name }}_next < {{ name }}_end;
            {{ name }}_junk <= {{ "{" }}{{ (bus_top + 16) // 16 }}{dice[23:8]}};
        end
{% else %}
    wire {{ name }}_tvalid;
    wire [{{ bus_top }}:0] {{ name }}_offer = {{ "{" }}{{ name }}_tuser, {{ name }}_tlast, {{ name }}_tdata};
{% if port.width < port.port_width %}
    wire [{{ bus_top }}:0] {{ name }}_due = {{ "{" }}{{ name }}_word[{{ top }}:{{ port.width }}], {{ port.port_width - port.width }}'d0, {{ name }}_word[{{ port.width - 1 }}:0]};
{% else %}
    wire [{{ bus_top }}:0] {{ name }}_due = {{ name }}_word;
{% endif %}
    reg [{{ bus_top }}:0] {{ name }}_last_offer;
    reg {{ name }}_waiting = 0;  // the last offer was not taken
    assign {{ name }}_tready = {{ name }}_willing && ({{ name }}_waiting || !sinks_wait);
    wire {{ name }}_moves = {{ name }}_tvalid && {{ name }}_tready;

    always @(posedge clk) begin
        {{ name }}_last_offer <= {{ name }}_offer;
        {{ name }}_waiting <= !rst && {{ name }}_tvalid && !{{ name }}_tready;
        if (rst)
            {{ name }}_at <= {{ name }}_first;
        else if (^{{ name }}_tvalid === 1'bx || ({{ name }}_tvalid && ^{{ name }}_offer === 1'bx))
            broken("no signal that counts is X or Z", "{{ name }}");
        else if ({{ name }}_tvalid && was_reset)
            broken("tvalid is low at the end of a reset", "{{ name }}");
        else if ({{ name }}_waiting && !{{ name }}_tvalid)
            broken("tvalid stays high until the beat is taken", "{{ name }}");
        else if ({{ name }}_waiting && {{ name }}_offer != {{ name }}_last_offer)
            broken("a beat does not change while it waits for tready", "{{ name }}");
        else if ({{ name }}_tvalid && pass == TYPICAL && gave_up)
            broken("tvalid does not wait for tready", "{{ name }}");
        else if ({{ name }}_moves && {{ name }}_at == {{ name }}_end)
            $fatal(1, "FAIL: {{ name }} gives a beat too many at time %0d", $time);
        else if ({{ name }}_moves && {{ name }}_offer !== {{ name }}_due)
            $fatal(1, "FAIL: {{ name }} beat %0d of the %0s vectors, at time %0d: expected {tuser, tlast, tdata} %h, got %h",
                {{ name }}_at - {{ name }}_first, pass == TYPICAL ? "typical" : "hard", $time, {{ name }}_due, {{ name }}_offer);
        else if ({{ name }}_moves)
            {{ name }}_at <= {{ name }}_at + 1;
    end
{% endif %}
{% endfor %}

    {{ core.top }} core (
        .clk(clk),
        .rst(rst),
{% for name, width in core.settings.items() %}
        .{{ name }}({{ width }}'d0),
{% endfor %}
{% for name in core.ports %}
        .{{ name }}_tdata({{ name }}_tdata),
        .{{ name }}_tuser({{ name }}_tuser),
        .{{ name }}_tlast({{ name }}_tlast),
        .{{ name }}_tvalid({{ name }}_tvalid),
        .{{ name }}_tready({{ name }}_tready){{ "" if loop.last else "," }}
{% endfor %}
    );

    // ---- From one pass to the next
    wire moves = {{ core.ports | join("_moves || ") }}_moves;
    wire has_begun = {{ core.route.sink }}_at != {{ core.route.sink }}_first;
    wire has_all = {% for name in core.outputs %}{{ name }}_at == {{ name }}_end{{ "" if loop.last else " && " }}{% endfor %};
    wire is_over = pass == CUT_SHORT ? has_begun && dice[19:16] == 0 : has_all && still_clocks >= TAIL;

    always @(posedge clk) begin
        rst <= 0;
        still_clocks <= rst || moves ? 0 : still_clocks + 1;
        if (!rst && is_over && pass == HARD) begin
            $display("PASS: {{ core.top }}");
            $finish;
        end else if (!rst && is_over) begin
            rst <= 1;
            pass <= pass + 1;
        end else if (still_clocks > 2 * PATIENCE) begin
            $fatal(1, "FAIL: timed out at time %0d", $time);
        end
    end
endmodule
