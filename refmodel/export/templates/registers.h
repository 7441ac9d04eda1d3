/* {{ banner }}
 * The node's registers, and the sizes that its software needs. Its manual is docs/blocks/node.md of isac-refmodel. */
#ifndef {{ stem }}_H
#define {{ stem }}_H

/* Each register has 32 bits, and is written whole. These are its offset in bytes, and then the masks of its bits. */
{% for register in registers %}

{% if register.fields | length == 1 %}
#define {{ stem }}_{{ register.name | upper }} {{ "0x%02Xu" % register.offset }} /* {{ register.access.value }}: {{ register.fields[0].about }} */
{% else %}
#define {{ stem }}_{{ register.name | upper }} {{ "0x%02Xu" % register.offset }} /* {{ register.access.value }} */
{% for field in register.fields %}
#define {{ stem }}_{{ register.name | upper }}_{{ field.name | upper }} {{ "0x%Xu" % field.mask }} /* {{ field.about }} */
{% endfor %}
{% endif %}
{% endfor %}
{% for heading, constants in sections.items() %}

/* {{ heading }} */
{% for constant in constants %}
#define {{ stem }}_{{ constant.name }} {{ constant.value }} /* {{ constant.about }} */
{% endfor %}
{% endfor %}

#endif
