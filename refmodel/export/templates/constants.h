/* {{ banner }} */
#ifndef {{ unit | upper }}_H
#define {{ unit | upper }}_H

#include <stdint.h>

{% for each in constants %}
{% if each.kind == "integer" %}
#define {{ each.name }} {{ each.value }} /* {{ each.about }} */
{% elif each.kind == "string" %}
#define {{ each.name }} "{{ each.value }}" /* {{ each.about }} */
{% elif each.kind == "word" %}
#define {{ each.name }} {{ "0x%Xu" % each.value.value }} /* {{ each.about }} */
{% else %}
static const int32_t {{ each.name }}[{{ each.value | length }}] = {{ "{" ~ each.value | join(", ") ~ "}" }}; /* {{ each.about }} */
{% endif %}
{% endfor %}

#endif
