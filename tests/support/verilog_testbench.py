"""One core on Icarus, within a Verilog testbench whose body a test writes."""

import subprocess

from refmodel.cores.catalog import core
from refmodel.export.roms import rom_files
from refmodel.export.rtl import rtl_files
from refmodel.files.outputs import publish
from support import needs


def simulate(design, block, body, folder):
    """Run the core within a testbench that has this body, and return the words that it prints.

    `clock` counts the rising edges from the end of the reset. Every input beat is 0 unless the body says otherwise.
    """
    needs("iverilog")
    under_test = core(design, block)
    signals = [
        f"{port}_{name}" for port in under_test.ports for name in ("tdata", "tuser", "tlast", "tvalid", "tready")
    ]
    lines = ["module bench;", "reg clk = 0; always #5 clk = !clk;", "integer clock = -2;"]
    lines += ["always @(posedge clk) clock <= clock + 1;", "wire rst = clock < 0;"]
    for name, port in under_test.ports.items():
        lines.append(f"tri0 [{port.port_width - 1}:0] {name}_tdata; tri0 [{port.user_bits - 1}:0] {name}_tuser;")
        lines.append(f"tri0 {name}_tlast, {name}_tvalid, {name}_tready;")
    connections = [f".{name}({name})" for name in ("clk", "rst", *signals)]
    connections += [f".{name}({width}'d0)" for name, width in under_test.settings.items()]
    lines += [f"{under_test.top} core({', '.join(connections)});", body, "endmodule"]
    publish(folder, rtl_files(design) | rom_files(design) | {"bench.v": "\n".join(lines)})
    subprocess.run(["iverilog", "-g2012", "-s", "bench", "-f", "rtl/files.f", "bench.v"], cwd=folder, check=True)
    return subprocess.check_output(["vvp", "a.out"], cwd=folder, text=True, timeout=300).split()


def measured_latency(design, block, folder, start=0):
    """From the edge that takes the first beat to the edge that takes the first result. Frames begin at `start`."""
    body = "assign m_axis_tready = 1; integer first = -1;"
    for name, port in core(design, block).inputs.items():
        body += f"""
            integer {name}_count = 0;
            assign {name}_tvalid = clock >= {start};
            assign {name}_tlast = ({name}_count + 1) % {port.beats} == 0;
            always @(posedge clk) if ({name}_tvalid && {name}_tready) {name}_count <= {name}_count + 1;"""
    body += """
        always @(posedge clk) begin
            if (first < 0 && s_axis_tvalid && s_axis_tready) first <= clock;
            if (!rst && m_axis_tvalid) begin $display("%0d", clock - first); $finish; end
        end"""
    return int(simulate(design, block, body, folder)[0])
