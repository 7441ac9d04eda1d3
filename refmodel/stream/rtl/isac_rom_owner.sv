// Ends a simulation in which a wrapper is about to read another design's ROM folder, whose files have the same names.
// A folder without design.txt passes. Synthesis sees nothing of this.
`ifndef SYNTHESIS
`default_nettype none
module isac_rom_owner #(
    parameter ROM = "rom/",    // what stands ahead of each file's name
    parameter PREFIX = "isac"  // of the wrapper's design
);
    // Quartus does not define SYNTHESIS, and heeds this instead.
    // synthesis translate_off
    localparam int NAME_W = 8 * 64;  // the longest prefix fits
    integer file;
    logic [NAME_W-1:0] owner;
    initial begin
        file = $fopen({ROM, "design.txt"}, "r");
        if (file != 0) begin
            if ($fscanf(file, "prefix: %s", owner) == 1 && owner != NAME_W'(PREFIX))
                $fatal(1, "%0s holds the ROMs of %0s, not of %0s: set the wrapper's parameter ROM", ROM, owner, PREFIX);
            $fclose(file);
        end
    end
    // synthesis translate_on
endmodule
`endif
`default_nettype wire
