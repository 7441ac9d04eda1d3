# {{ banner }}
# Not tried on Quartus. In an open project: source this file. The search path lets the cores find rom/*.mem.
set here [file dirname [file normalize [info script]]]
set_global_assignment -name SEARCH_PATH $here
foreach name {
{% for name in sources %}
    {{ name }}
{% endfor %}
} { set_global_assignment -name SYSTEMVERILOG_FILE [file join $here $name] }
