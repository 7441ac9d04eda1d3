"""Running one core on Icarus with no pause at any port, and reading its signals clock by clock."""

import re
import subprocess
from dataclasses import dataclass, field
from string import Template

_BENCH = Template("""
module bench;
    reg clk = 0;
    reg rst = 1;
    integer frames = 0;
    wire valid, last;
    always #1 clk = !clk;
    initial #8 rst = 0;
    initial #100000 $$fatal(1, "the core gave too few frames");
    initial $$dumpfile("$dump");
    initial $$dumpvars(0, core);
    always @(posedge clk) if (!rst && valid && last) frames <= frames + 1;
    always @(posedge clk) if (frames == $frames) $$finish;
    $sources
    $top core (.clk(clk), .rst(rst), .m_axis_tready(1'b1), .m_axis_tvalid(valid), .m_axis_tlast(last), $connections);
endmodule
""")
_SOURCE = Template("""
    reg [127:0] ${port}_data[0:$beats];
    reg [15:0] ${port}_user[0:$beats];
    integer ${port}_at = 0;
    wire ${port}_ready;
    wire ${port}_valid = !rst && ${port}_at < $beats;
    initial begin $contents end
    always @(posedge clk) if (${port}_valid && ${port}_ready) ${port}_at <= ${port}_at + 1;
""")
_CONNECTION = Template(
    ".${port}_tdata(${port}_data[${port}_at]), .${port}_tuser(${port}_user[${port}_at]), "
    ".${port}_tlast((${port}_at + 1) % $frame == 0), .${port}_tvalid(${port}_valid), .${port}_tready(${port}_ready)"
)
_TICKS_A_CLOCK = 2


@dataclass
class Beats:
    """What one input port is sent: a word of tdata and of tuser for each beat."""

    data: list[int]
    user: list[int]


@dataclass
class Wave:
    """One signal of a core."""

    scopes: list[str]
    name: str
    width: int
    changes: dict[int, str] = field(default_factory=dict)
    """Its bits, by the clock in which they change."""

    def values(self, clocks):
        """The unsigned value at the end of each clock; None where a bit is unknown."""
        values = []
        value = None
        for clock in range(clocks):
            if clock in self.changes:
                bits = self.changes[clock]
                value = int(bits, 2) if bits.isdigit() else None
            values.append(value)
        return values


def simulate(folder, top, frames, inputs, settings=None):
    """Send `frames` frames to each port of `inputs`, in an exported folder. Returns every Wave, and the clocks."""
    sources = []
    connections = [f".{name}({value})" for name, value in (settings or {}).items()]
    for port, beats in inputs.items():
        contents = [f"{port}_data[{at}] = 128'h{word:x};" for at, word in enumerate(beats.data)]
        contents += [f"{port}_user[{at}] = {user};" for at, user in enumerate(beats.user)]
        sources.append(_SOURCE.substitute(port=port, beats=len(beats.data), contents="\n".join(contents)))
        connections.append(_CONNECTION.substitute(port=port, frame=len(beats.data) // frames))
    bench = _BENCH.substitute(
        top=top, dump="bench.vcd", frames=frames, sources="".join(sources), connections=", ".join(connections)
    )
    (folder / "bench.v").write_text(bench)
    compile_it = ["iverilog", "-g2012", "-s", "bench", "-o", "bench.vvp", "-f", "rtl/files.f", "bench.v"]
    for command in (compile_it, ["vvp", "-n", "bench.vvp"]):
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    return _read_vcd((folder / "bench.vcd").read_text())


def _read_vcd(text):
    header, body = text.split("$enddefinitions")
    waves = []
    changes_by_code = {}
    scopes = []
    for keyword, rest in re.findall(r"^\$(scope|upscope|var) (.*)", header, re.MULTILINE):
        words = rest.split()
        if keyword == "scope":
            scopes = [*scopes, words[1]]
        elif keyword == "upscope":
            scopes = scopes[:-1]
        else:
            _, width, code, name = words[:4]
            waves.append(Wave(scopes, name, int(width), changes_by_code.setdefault(code, {})))

    clock = 0
    for line in body.splitlines():
        if line.startswith("#"):
            clock = int(line[1:]) // _TICKS_A_CLOCK
        elif line.startswith("b"):
            bits, code = line[1:].split()
            changes_by_code[code][clock] = bits
        elif line.startswith(("0", "1", "x", "z")):
            changes_by_code[line[1:]][clock] = line[0]
    return waves, clock + 1
