-- {{ banner }}
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package {{ unit }}_pkg is
    type {{ unit }}_list is array (natural range <>) of integer;
{% for each in constants %}
{% if each.kind == "integer" %}
    constant {{ each.name }} : integer := {{ each.value }};  -- {{ each.about }}
{% elif each.kind == "string" %}
    constant {{ each.name }} : string := "{{ each.value }}";  -- {{ each.about }}
{% elif each.kind == "word" %}
    constant {{ each.name }} : unsigned({{ each.value.width - 1 }} downto 0) := "{{ "{:0{}b}".format(each.value.value, each.value.width) }}";  -- {{ each.about }}
{% else %}
    constant {{ each.name }} : {{ unit }}_list := ({% for entry in each.value %}{{ loop.index0 }} => {{ entry }}{{ "" if loop.last else ", " }}{% endfor %});  -- {{ each.about }}
{% endif %}
{% endfor %}
end package;
