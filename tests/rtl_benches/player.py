"""Plays a list of clocks into one module on Icarus, and reads its ports back."""

import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

TIMEOUT_S = 120
"""Only a loop without a delay takes this long."""

PLAYER = """\
module player;
    reg clk = 0;
    {declarations}
    {module} #({parameters}) dut ({connections});

    reg [{input_bits}-1:0] clocks[0:{clock_count}-1];
    integer clock;
    initial begin
        $readmemh("clocks.hex", clocks);
        for (clock = 0; clock < {clock_count}; clock = clock + 1) begin
            {{{inputs}}} = clocks[clock];
            #1 $display("ports {formats}", {outputs});
            clk = 1;
            #1 clk = 0;
        end
        $finish;
    end
endmodule
"""


class CompileError(Exception):
    """Icarus refused the RTL."""


@dataclass
class Dut:
    """The module under test. `inputs` and `outputs` give the width of each port but the clock."""

    rtl: Path
    module: str
    parameters: dict
    inputs: dict
    outputs: dict
    has_clock: bool = True
    files: dict = field(default_factory=dict)
    """The text of each ROM file that it reads, by name."""

    def junk(self, rng):
        """A random value for every input."""
        return {name: rng.getrandbits(width) for name, width in self.inputs.items()}

    def play(self, clocks):
        """Give each clock's inputs. Returns the inputs and outputs just before each rising edge, with None for an X."""
        with tempfile.TemporaryDirectory(prefix="player-") as name:
            scratch = Path(name)
            for file, text in self.files.items():
                (scratch / file).write_text(text)
            (scratch / "clocks.hex").write_text("".join(f"{self._word(clock):x}\n" for clock in clocks))
            (scratch / "player.sv").write_text(self._player(len(clocks)))
            self._compile(scratch)
            printed = _simulate(scratch)

        rows = [line.split()[1:] for line in printed.splitlines() if line.startswith("ports ")]
        assert len(rows) == len(clocks), f"the simulation ended after {len(rows)} of {len(clocks)} clocks"
        return [inputs | self._outputs(row) for inputs, row in zip(clocks, rows, strict=True)]

    def _word(self, clock):
        """The inputs side by side, the first one highest."""
        word = 0
        for name, width in self.inputs.items():
            word = (word << width) | (clock[name] % (1 << width))
        return word

    def _outputs(self, row):
        return {name: _number(text) for name, text in zip(self.outputs, row, strict=True)}

    def _player(self, clock_count):
        declarations = [f"reg [{width - 1}:0] {name};" for name, width in self.inputs.items()]
        declarations += [f"wire [{width - 1}:0] {name};" for name, width in self.outputs.items()]
        ports = [*self.inputs, *self.outputs]
        if self.has_clock:
            ports.append("clk")
        return PLAYER.format(
            declarations="\n    ".join(declarations),
            module=self.module,
            parameters=", ".join(f".{name}({value})" for name, value in self.parameters.items()),
            connections=", ".join(f".{name}({name})" for name in ports),
            input_bits=sum(self.inputs.values()),
            clock_count=clock_count,
            inputs=", ".join(self.inputs),
            formats=" ".join("%h" for _ in self.outputs),
            outputs=", ".join(self.outputs),
        )

    def _compile(self, scratch):
        """Icarus finds each module by its file's name. Only the package must be named."""
        rtl = self.rtl.resolve()
        (package,) = rtl.rglob("isac_pkg.sv")
        libraries = [f"-y{folder}" for folder in sorted({path.parent for path in rtl.rglob("*.sv")})]
        command = ["iverilog", "-g2012", "-Y.sv", *libraries, "-s", "player", "-o", "player.vvp", package, "player.sv"]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if done.returncode:
            raise CompileError(done.stderr)


def _simulate(scratch):
    command = ["vvp", "-n", "player.vvp"]
    try:
        return subprocess.run(command, cwd=scratch, capture_output=True, text=True, timeout=TIMEOUT_S).stdout
    except subprocess.TimeoutExpired:
        raise AssertionError(f"the simulation did not end in {TIMEOUT_S} s") from None


def _number(text):
    try:
        return int(text, 16)
    except ValueError:
        return None
