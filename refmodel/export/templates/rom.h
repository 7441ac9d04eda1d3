/* {{ banner }} */
#ifndef {{ identifier | upper }}_H
#define {{ identifier | upper }}_H

#include <stdint.h>

#define {{ identifier | upper }}_DEPTH {{ table.depth }}
#define {{ identifier | upper }}_FRAC {{ table.format.frac }}

/* Codes of {{ table.format }}. */
static const {{ kind }} {{ identifier }}{% for size in table.codes.shape %}[{{ size }}]{% endfor %} = {
{% for row in rows %}
    {{ row }},
{% endfor %}
};

#endif
