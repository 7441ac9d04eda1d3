// {{ banner }}
// Replays the vectors with random idle and back-pressure, and prints PASS or FAIL. Run it from the built folder.
module {{ core.top }}_tb;
    parameter VECTORS = "vectors/";

    reg clk = 0, rst = 1;
    reg [31:0] dice = 1;
    integer clocks = 0, errors = 0;
    always #5 clk = !clk;
    always @(posedge clk) begin
        clocks <= clocks + 1;
        rst <= clocks < 3;
        dice <= dice * 1664525 + 1013904223;
    end
{% for port, stream in core.ports.items() %}
{% set top = stream.width + stream.user_bits %}

    reg [{{ top }}:0] {{ port }}_words[0:{{ counts[port] - 1 }}];  // {tuser, tlast, tdata}
    integer {{ port }}_count = 0;
    wire [{{ top }}:0] {{ port }}_word = {{ port }}_words[{{ port }}_count];
    wire {{ port }}_willing = dice[{{ 31 - 2 * loop.index0 }}-:2] != 0;
    initial $readmemh({VECTORS, "{{ core.name }}_{{ port }}.hex"}, {{ port }}_words);
{% if port in core.inputs %}
    reg {{ port }}_tvalid = 0;
    wire {{ port }}_tready;
    wire {{ port }}_tlast = {{ port }}_word[{{ stream.width }}];
    wire [{{ stream.port_width - 1 }}:0] {{ port }}_tdata = {{ "{" ~ (stream.port_width - stream.width) ~ "'b0, " if stream.port_width > stream.width else "{" }}{{ port }}_word[{{ stream.width - 1 }}:0]};
    wire [{{ stream.user_bits - 1 }}:0] {{ port }}_tuser = {{ port }}_word[{{ top }}:{{ stream.width + 1 }}];
    wire [31:0] {{ port }}_next = {{ port }}_count + {31'b0, {{ port }}_tvalid};
    always @(posedge clk)
        if (!rst && (!{{ port }}_tvalid || {{ port }}_tready)) begin
            {{ port }}_count <= {{ port }}_next;
            {{ port }}_tvalid <= {{ port }}_willing && {{ port }}_next < {{ counts[port] }};
        end
{% else %}
    wire {{ port }}_tvalid, {{ port }}_tlast;
    wire {{ port }}_tready = {{ port }}_willing;
    wire [{{ stream.port_width - 1 }}:0] {{ port }}_tdata;
    wire [{{ stream.user_bits - 1 }}:0] {{ port }}_tuser;
    wire [{{ top }}:0] {{ port }}_got = {{ "{" }}{{ port }}_tuser, {{ port }}_tlast, {{ port }}_tdata[{{ stream.width - 1 }}:0]};
    always @(posedge clk)
        if (!rst && {{ port }}_tvalid && {{ port }}_tready) begin
            {{ port }}_count <= {{ port }}_count + 1;
            if ({{ port }}_got !== {{ port }}_word || ^{{ port }}_got === 1'bx) begin
                if (errors == 0) $display("{{ port }} beat %0d: expected %h, got %h", {{ port }}_count, {{ port }}_word, {{ port }}_got);
                errors = errors + 1;
            end
        end
{% endif %}
{% endfor %}

    {{ core.top }} core (
        .clk(clk), .rst(rst){% for name, width in core.settings.items() %}, .{{ name }}({{ width }}'d0){% endfor %}{% for port in core.ports %},
        .{{ port }}_tdata({{ port }}_tdata), .{{ port }}_tuser({{ port }}_tuser), .{{ port }}_tlast({{ port }}_tlast),
        .{{ port }}_tvalid({{ port }}_tvalid), .{{ port }}_tready({{ port }}_tready){% endfor %});

    wire done = {% for port in core.outputs %}{{ " && " if not loop.first }}{{ port }}_count >= {{ counts[port] }}{% endfor %};
    always @(posedge clk)
        if (done && errors == 0) begin
            $display("PASS: {{ core.top }}");
            $finish;
        end else if (done) $fatal(1, "FAIL: %0d beats differ", errors);
        else if (clocks > {{ 20 * counts.values() | sum + 200000 }}) $fatal(1, "FAIL: timed out");
endmodule
