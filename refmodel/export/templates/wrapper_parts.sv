{# What every wrapper is made of. #}

{# The fields of a concatenation, as HDL lists them: the highest first. #}
{% macro fields(names) -%}
{% if names | length > 4 %}{{ "{" ~ names[-1] ~ ", ..., " ~ names[0] ~ "}" }}
{%- else %}{{ "{" ~ names | reverse | join(", ") ~ "}" if names | length > 1 else names[0] }}{% endif %}
{%- endmacro %}

{% macro declared(pin) -%}
{{ "input " if pin.is_input else "output" }} logic {{ "[%d:0] " % (pin.width - 1) if pin.width else "" }}{{ pin.name }}
{%- endmacro %}

{# From the module's name to the end of its ports. #}
{% macro heading(core, has_rom) %}
{% if has_rom %}
module {{ core.top }} #(
`ifdef {{ core.spec.prefix }}_ROMS_BY_NAME
    parameter ROM = {"{{ core.spec.prefix }}", "_"}  // the prefix, with which the names of the .mem files in vendor/ start
`else
    parameter ROM = "rom/"  // where the tool finds the .mem files, with the final slash
`endif
) (
{% else %}
module {{ core.top }} (
{% endif %}
    input  logic clk,
    input  logic rst,
{% for pin in core.pins %}
    {{ declared(pin) }},{{ "  // " ~ pin.about if pin.about else "" }}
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
{% if has_rom %}
`ifndef SYNTHESIS
    isac_rom_owner #(.ROM(ROM), .PREFIX("{{ core.spec.prefix }}")) rom_owner ();
`endif
{% endif %}
{% for name, port in core.ports.items() if port.width < port.port_width %}
{% set padding = name ~ "_tdata[" ~ (port.port_width - 1) ~ ":" ~ port.width ~ "]" %}
{% if name in core.inputs %}
    wire unused_{{ name }} = ^{{ padding }};
{% else %}
    assign {{ padding }} = '0;
{% endif %}
{% endfor %}
{% endmacro %}

{% macro nets(core) %}
{% for net, port in core.inner_nets.items() %}

    logic [{{ port.width - 1 }}:0] {{ net }}_tdata;
    logic [{{ port.user_bits - 1 }}:0] {{ net }}_tuser;
    logic {{ net }}_tlast;
    logic {{ net }}_tvalid;
    logic {{ net }}_tready;
{% endfor %}
{% endmacro %}

{# Up to the bracket that opens an instance's ports. #}
{% macro opening(module, parameters, name) %}
    {{ module }} #(
{% for parameter, value in parameters.items() %}
        .{{ parameter }}({{ value }}){{ "" if loop.last else "," }}
{% endfor %}
    ) u_{{ name }} (
{%- endmacro %}

{# A block. `signals` holds an expression for each of its configuration ports that is not wired as usual. #}
{% macro block_instance(instance_name, instance, rst="rst", signals={}) %}

{% if not instance.takes_user %}
    wire unused_{{ instance_name }}_tuser = ^{{ instance.nets.values() | first }}_tuser;
{% endif %}
{{ opening(instance.module, instance.parameters, instance_name) }}
        .clk(clk),
        .rst({{ rst }}),
{% for setting in instance.settings %}
        .{{ setting }}({{ signals.get(setting, setting) }}),
{% endfor %}
{% for setting, width in instance.tied_settings.items() %}
        .{{ setting }}({{ signals.get(setting, width ~ "'b0") }}),
{% endfor %}
{% for name, net in instance.nets.items() %}
{% set port = instance.ports[name] %}
        .{{ name }}_tdata({{ net }}_tdata[{{ port.width - 1 }}:0]),
{% if name.startswith("s_axis") and not instance.takes_user %}
        .{{ name }}_tuser({{ port.user_bits }}'b0),
{% else %}
        .{{ name }}_tuser({{ net }}_tuser),
{% endif %}
        .{{ name }}_tlast({{ net }}_tlast),
        .{{ name }}_tvalid({{ net }}_tvalid),
        .{{ name }}_tready({{ net }}_tready){{ "" if loop.last else "," }}
{% endfor %}
    );
{%- endmacro %}
