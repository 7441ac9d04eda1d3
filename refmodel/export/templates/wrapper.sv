// {{ banner }}
// Reset is synchronous and active high. In tdata, lane 0 is lowest, and the bits above the last lane are padding.
module {{ core.top }} {% if has_rom %}#(
    parameter ROM = "rom/"  // where the tool finds the .mem files
) {% endif %}(
    input  logic clk,
    input  logic rst,
{% for name, width in core.settings.items() %}
    input  logic [{{ width - 1 }}:0] {{ name }},  // 0 stands for the design's own
{% endfor %}
{% for port, stream in core.ports.items() %}
{% set along, against = ("input ", "output") if is_input(port) else ("output", "input ") %}

    {{ along }} logic [{{ stream.port_width - 1 }}:0] {{ port }}_tdata,  // {{ stream.lanes }} x {{ stream.format }}
    {{ along }} logic [{{ stream.user_bits - 1 }}:0] {{ port }}_tuser,
    {{ along }} logic {{ port }}_tlast,
    {{ along }} logic {{ port }}_tvalid,
    {{ against }} logic {{ port }}_tready{{ "" if loop.last else "," }}
{% endfor %}
);
{% for net, stream in core.nets.items() %}
{% if net not in core.ports %}
    logic [{{ stream.width - 1 }}:0] {{ net }}_tdata;
    logic [{{ stream.user_bits - 1 }}:0] {{ net }}_tuser;
    logic {{ net }}_tlast, {{ net }}_tvalid, {{ net }}_tready;
{% elif stream.width < stream.port_width and is_input(net) %}
    wire unused_{{ net }} = ^{{ net }}_tdata[{{ stream.port_width - 1 }}:{{ stream.width }}];
{% elif stream.width < stream.port_width %}
    assign {{ net }}_tdata[{{ stream.port_width - 1 }}:{{ stream.width }}] = '0;
{% endif %}
{% endfor %}
{% for name, each in core.instances.items() %}

{% if not each.takes_user %}
    wire unused_{{ name }}_tuser = ^{{ each.nets.s_axis }}_tuser;
{% endif %}
    {{ each.module.name }} #(
{% for parameter, value in each.module.parameters.items() %}
        .{{ parameter }}({{ value }}){{ "" if loop.last else "," }}
{% endfor %}
    ) u_{{ name }} (
        .clk(clk), .rst(rst),
{% for setting in each.module.settings %}
        .{{ setting }}({{ setting }}),
{% endfor %}
{% for port, net in each.nets.items() %}
{% set stream = each.module.streams[port] %}
        .{{ port }}_tdata({{ net }}_tdata[{{ stream.width - 1 }}:0]), .{{ port }}_tuser({{ net ~ "_tuser" if each.takes_user or not is_input(port) else stream.user_bits ~ "'b0" }}), .{{ port }}_tlast({{ net }}_tlast),
        .{{ port }}_tvalid({{ net }}_tvalid), .{{ port }}_tready({{ net }}_tready){{ "" if loop.last else "," }}
{% endfor %}
    );
{% endfor %}
endmodule
