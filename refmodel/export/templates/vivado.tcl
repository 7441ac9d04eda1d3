# {{ banner }}
# Not tried on Vivado. In an open project: source this file, and set each wrapper's ROM parameter to "",
# since Vivado finds a .mem file of the project by its name alone.
set here [file dirname [file normalize [info script]]]
foreach name {
{% for name in sources %}
    {{ name }}
{% endfor %}
} { read_verilog -sv [list [file join $here $name]] }
foreach name {
{% for name in roms %}
    {{ name }}
{% endfor %}
} { read_mem [list [file join $here $name]] }
