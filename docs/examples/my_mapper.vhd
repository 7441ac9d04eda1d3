library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.isac_mapper_points_pkg.all;

entity my_mapper is
    port (
        aclk, aresetn : in std_logic;
        label_tdata : in std_logic_vector(5 downto 0);
        label_tvalid : in std_logic;
        label_tready : out std_logic;
        point_tdata : out std_logic_vector(31 downto 0);
        point_tvalid : out std_logic;
        point_tready : in std_logic
    );
end;

architecture rtl of my_mapper is
begin
    label_tready <= not point_tvalid or point_tready;
    process (aclk) begin
        if rising_edge(aclk) then
            if aresetn = '0' then
                point_tvalid <= '0';
            elsif label_tready = '1' then
                point_tdata <= ISAC_MAPPER_POINTS_ROM(to_integer(unsigned(label_tdata)));
                point_tvalid <= label_tvalid;
            end if;
        end if;
    end process;
end;
