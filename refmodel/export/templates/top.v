// {{ banner }}
// {{ core.top }} in plain Verilog, with the attributes by which a Vivado block design knows its buses.
// The ports are explained in rtl/{{ core.top }}.sv.
{% if has_rom %}
module {{ module }} #(
    parameter ROM = "{{ core.spec.prefix }}_"  // what stands ahead of each table's name, in the name of its .mem file
) (
{% else %}
module {{ module }} (
{% endif %}
    (* X_INTERFACE_INFO = "xilinx.com:signal:clock:1.0 clk CLK" *)
    (* X_INTERFACE_PARAMETER = "ASSOCIATED_BUSIF {{ buses | join(":") }}, ASSOCIATED_RESET rst" *)
    input  wire clk,
    (* X_INTERFACE_INFO = "xilinx.com:signal:reset:1.0 rst RST" *)
    (* X_INTERFACE_PARAMETER = "POLARITY ACTIVE_HIGH" *)
    input  wire rst,
{% for pin in pins %}
{% if pin.bus %}
    (* X_INTERFACE_INFO = "xilinx.com:interface:{{ pin.bus.kind }}:1.0 {{ pin.bus.name }} {{ pin.role | upper }}" *)
{% if pin.role == "awaddr" %}
    (* X_INTERFACE_PARAMETER = "PROTOCOL AXI4LITE" *)
{% endif %}
{% endif %}
    {{ "input " if pin.is_input else "output" }} wire {{ "[%d:0] " % (pin.width - 1) if pin.width else "" }}{{ pin.name }}{{ "" if loop.last else "," }}
{% endfor %}
);
    {{ core.top }} {{ "#(.ROM(ROM)) " if has_rom else "" }}u_core (
        .clk(clk),
        .rst(rst),
{% for pin in pins %}
        .{{ pin.name }}({{ pin.name }}){{ "" if loop.last else "," }}
{% endfor %}
    );
endmodule
