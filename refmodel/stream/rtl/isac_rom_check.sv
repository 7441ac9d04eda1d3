// Ends a simulation whose ROM file is missing. $readmemh alone only prints a message, and leaves the table empty.
// Synthesis sees nothing of it. Each tool for that has an error of its own.
`ifndef SYNTHESIS
`default_nettype none
module isac_rom_check #(
    parameter FILE = "table.mem"  // the path that $readmemh is given
);
    // Quartus does not define SYNTHESIS, and heeds this instead.
    // synthesis translate_off
    integer file;
    initial begin
        file = $fopen(FILE, "r");
        if (file == 0) $fatal(1, "the ROM file %0s is missing: set the wrapper's parameter ROM to its folder", FILE);
        else $fclose(file);
    end
    // synthesis translate_on
endmodule
`endif
`default_nettype wire
