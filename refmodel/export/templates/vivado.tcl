# {{ banner }}
# Not tried on Vivado. In an open project: source this file. Then set each wrapper's ROM parameter to the full path of
# the rom folder, with its final slash, since Vivado runs from a folder of its own.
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
