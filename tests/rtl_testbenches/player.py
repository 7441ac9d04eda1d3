"""Plays the inputs of each clock into one module on Icarus, and reads its outputs back."""

import subprocess
import tempfile
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

TIMEOUT_S = 120
"""Only a loop without a delay takes this long."""

PLAYER = """\
module player;
    reg clk = 0;
    {declarations}
    {module} #({parameters}) dut ({connections});

    localparam STDIN = 32'h8000_0000;
    reg [{input_bits}-1:0] word;
    initial begin
        while ($fscanf(STDIN, "%h", word) == 1) begin
            {{{inputs}}} = word;
            #1 $display("ports {formats}", {outputs});
            $fflush;
            clk = 1;
            #1 clk = 0;
        end
        $finish;
    end
endmodule
"""


class CompileError(Exception):
    """Icarus refused the RTL."""


class SimulatorError(Exception):
    """The simulation ended early. That says nothing about the RTL."""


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
        with self._simulator() as simulator:
            printed, _ = simulator.communicate("".join(f"{self._word(clock):x}\n" for clock in clocks))
            _require_every_rom(printed)
            lines = [line for line in printed.splitlines() if line.startswith("ports ")]
            if len(lines) != len(clocks):
                raise SimulatorError(f"the simulation ended after {len(lines)} of {len(clocks)} clocks")
        return [inputs | self._outputs(line) for inputs, line in zip(clocks, lines, strict=True)]

    @contextmanager
    def running(self):
        """For inputs that hang on earlier outputs: yields a function that plays one clock."""
        with self._simulator() as simulator:

            def step(inputs):
                print(f"{self._word(inputs):x}", file=simulator.stdin, flush=True)
                for line in simulator.stdout:
                    _require_every_rom(line)
                    if line.startswith("ports "):
                        return inputs | self._outputs(line)
                raise SimulatorError("the simulation ended")

            yield step

    @contextmanager
    def _simulator(self):
        """A process that reads one line of inputs for each clock, and answers with a line of outputs."""
        with tempfile.TemporaryDirectory(prefix="player-") as name:
            scratch = Path(name)
            for file, text in self.files.items():
                (scratch / file).write_text(text)
            (scratch / "player.sv").write_text(self._player())
            self._compile(scratch)

            pipe = subprocess.PIPE
            with subprocess.Popen(["vvp", "-n", "player.vvp"], cwd=scratch, stdin=pipe, stdout=pipe, text=True) as vvp:
                watchdog = threading.Timer(TIMEOUT_S, vvp.kill)
                started = time.monotonic()
                watchdog.start()
                try:
                    yield vvp
                except SimulatorError:
                    if time.monotonic() - started >= TIMEOUT_S:
                        raise TimeoutError(f"the simulation took more than {TIMEOUT_S} s") from None
                    raise
                finally:
                    watchdog.cancel()
                    vvp.kill()

    def _word(self, clock):
        """The inputs side by side, the first one highest."""
        word = 0
        for name, width in self.inputs.items():
            word = (word << width) | (clock[name] % (1 << width))
        return word

    def _outputs(self, line):
        texts = line.split()[1:]
        return {name: _number(text) for name, text in zip(self.outputs, texts, strict=True)}

    def _player(self):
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


def _require_every_rom(printed):
    """The RTL ends a simulation if it asks for a file that the testbench did not write. That is a fault of the RTL."""
    assert "the ROM file" not in printed, printed


def _number(text):
    try:
        return int(text, 16)
    except ValueError:
        return None
