// {{ banner }}
// Include it within a module. A list is a function of the index, which counts from 0.
// verilator lint_save
// verilator lint_off UNUSEDPARAM
{% for each in constants %}
{% if each.kind == "integer" %}
localparam integer {{ each.name }} = {{ each.value }};  // {{ each.about }}
{% elif each.kind == "string" %}
localparam {{ each.name }} = "{{ each.value }}";  // {{ each.about }}
{% elif each.kind == "word" %}
localparam [{{ each.value.width - 1 }}:0] {{ each.name }} = {{ each.value.width }}'h{{ "%x" % each.value.value }};  // {{ each.about }}
{% else %}
function integer {{ each.name }}(input integer index);  // {{ each.about }}
    {{ each.name }} ={% for entry in each.value %} index == {{ loop.index0 }} ? {{ entry }} :{% endfor %} 0;
endfunction
{% endif %}
{% endfor %}
// verilator lint_restore
