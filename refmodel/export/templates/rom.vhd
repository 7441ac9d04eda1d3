-- {{ banner }}
-- Each word holds {{ table.lanes }} x {{ table.format }}, the first in the lowest bits.
library ieee;
use ieee.std_logic_1164.all;

package {{ identifier }}_pkg is
    type {{ identifier }}_t is array (0 to {{ table.depth - 1 }}) of std_logic_vector({{ table.width - 1 }} downto 0);
    constant {{ identifier | upper }}_ROM : {{ identifier }}_t := (
{% for word in words %}
        {{ loop.index0 }} => "{{ word }}"{{ "" if loop.last else "," }}
{% endfor %}
    );
end package;
