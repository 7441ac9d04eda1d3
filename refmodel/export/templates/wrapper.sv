{# The fields of a concatenation, as HDL lists them: the highest first. #}
{% macro fields(names) %}{{ "{" ~ names | reverse | join(", ") ~ "}" if names | length > 1 else names[0] }}{% endmacro %}
// {{ banner }}
// Reset is synchronous and active high. In tdata, the bits above the last lane are padding.
{% if has_rom %}
module {{ core.top }} #(
    parameter ROM = "rom/"  // where the tool finds the .mem files, with the final slash
) (
{% else %}
module {{ core.top }} (
{% endif %}
    input  logic clk,
    input  logic rst,
{% for name, width in core.settings.items() %}
    input  logic [{{ width - 1 }}:0] {{ name }},  // 0 stands for the design's own
{% endfor %}
{% for name, port in core.ports.items() %}
{% set forward = "input " if name in core.inputs else "output" %}
{% set backward = "output" if name in core.inputs else "input " %}

{% if port.frame %}
    // {{ port.frame }} beats a frame
{% endif %}
{% if port.long_prefix %}
    // {{ port.long_prefix.extra }} more in one frame of {{ port.long_prefix.period }}, from the first after a reset on
{% endif %}
    {{ forward }} logic [{{ port.port_width - 1 }}:0] {{ name }}_tdata,  // {{ fields(port.lane_names) }} in {{ port.format }}
    {{ forward }} logic [{{ port.user_bits - 1 }}:0] {{ name }}_tuser,  // {{ fields(port.user | map(attribute="name") | list) }}
    {{ forward }} logic {{ name }}_tlast,
    {{ forward }} logic {{ name }}_tvalid,
    {{ backward }} logic {{ name }}_tready{{ "" if loop.last else "," }}
{% endfor %}
);
{% for name, port in core.ports.items() if port.width < port.port_width %}
{% set padding = name ~ "_tdata[" ~ (port.port_width - 1) ~ ":" ~ port.width ~ "]" %}
{% if name in core.inputs %}
    wire unused_{{ name }} = ^{{ padding }};
{% else %}
    assign {{ padding }} = '0;
{% endif %}
{% endfor %}
{% for net, port in core.inner_nets.items() %}

    logic [{{ port.width - 1 }}:0] {{ net }}_tdata;
    logic [{{ port.user_bits - 1 }}:0] {{ net }}_tuser;
    logic {{ net }}_tlast;
    logic {{ net }}_tvalid;
    logic {{ net }}_tready;
{% endfor %}
{% for instance_name, instance in core.instances.items() %}
{% set block = instance.block %}

{% if not instance.takes_user %}
    wire unused_{{ instance_name }}_tuser = ^{{ instance.nets.s_axis }}_tuser;
{% endif %}
    {{ block.module }} #(
{% for parameter, value in block.parameters.items() %}
        .{{ parameter }}({{ value }}){{ "" if loop.last else "," }}
{% endfor %}
    ) u_{{ instance_name }} (
        .clk(clk),
        .rst(rst),
{% for setting in block.settings %}
        .{{ setting }}({{ setting }}),
{% endfor %}
{% for name, net in instance.nets.items() %}
{% set port = block.ports[name] %}
        .{{ name }}_tdata({{ net }}_tdata[{{ port.width - 1 }}:0]),
{% if name in block.inputs and not instance.takes_user %}
        .{{ name }}_tuser({{ port.user_bits }}'b0),
{% else %}
        .{{ name }}_tuser({{ net }}_tuser),
{% endif %}
        .{{ name }}_tlast({{ net }}_tlast),
        .{{ name }}_tvalid({{ net }}_tvalid),
        .{{ name }}_tready({{ net }}_tready){{ "" if loop.last else "," }}
{% endfor %}
    );
{% endfor %}
endmodule
