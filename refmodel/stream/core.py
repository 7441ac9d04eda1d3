"""The record of a core. `cosim`, `run`, `synth`, the vectors and the wrappers know a core through this alone."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import Traffic
from refmodel.stream.parameters import Parameters
from refmodel.stream.pin import WrapperPin
from refmodel.stream.port import Port, is_input, is_output
from refmodel.stream.resources import Resources

Settings = dict[str, int]
"""Values for a core's plain inputs, by name. One that is left out is 0."""


class Route(NamedTuple):
    """The main way through a core, by the names of its ports. `refmodel run` sends a file along it."""

    source: str = "s_axis"
    sink: str = "m_axis"
    second: str | None = None
    """An input with one beat for each subcarrier. `s_axis_taps` is fed by the option `--taps`, and so on."""
    needs_second: bool = False
    """False where the model has a default for it."""
    selected_by: str | None = None
    """The input whose tuser chooses the profile or the bank."""


@dataclass(frozen=True)
class Batch:
    """What a core's model takes: whole, well-formed frames, with any leading axes."""

    data: np.ndarray
    """Codes for the route's source, of shape (..., *port.shape)."""
    second: np.ndarray | None = None
    """Likewise for its second input."""
    select: np.ndarray = field(default_factory=lambda: np.array(0))
    """The profile or the bank: one for all, or one for each beat."""
    monitor: Monitor = field(default_factory=Monitor)
    """Where the model counts its saturations."""
    events: Counter[str] = field(default_factory=Counter)
    """Where it counts anything else that its `findings` tell of."""
    snr: np.ndarray | None = None
    """For a demapper that takes them: SNR codes, one for all or one for each beat."""
    settings: Settings = field(default_factory=dict)
    """The core's plain inputs."""


class NoisySymbols(NamedTuple):
    """Symbols as they were sent and received, before any rounding. The arrays have one shape."""

    banks: np.ndarray
    labels: np.ndarray
    received: np.ndarray
    """Complex, with the channel's gain taken out."""
    snr_db: np.ndarray


@dataclass(frozen=True)
class Case:
    """Traffic for a core's inputs."""

    inputs: Traffic
    truth: NoisySymbols | None = None
    """For a core that gives LLRs: what its float check holds them against."""


class Instance(NamedTuple):
    """A block within a wrapper."""

    block: "Block"
    nets: dict[str, str]
    """For each of the block's ports: a port of the wrapper, or a net within it."""
    takes_user: bool = True
    """False where the net's tuser means something else, and the block's is tied to zero."""


class Core(ABC):
    """One core of one design. The class variables are its traits."""

    name: ClassVar[str]
    """Its name on the command line, and the stem of its files."""
    route: ClassVar[Route] = Route()
    has_wrapper: ClassVar[bool] = True
    """False for a model that only `run` offers."""
    takes_files: ClassVar[bool] = True
    """False for a core that `run` does not offer."""
    corners_in_vectors: ClassVar[bool] = False
    """True to add extreme inputs to the vectors. For a core that works on frames they would multiply the size."""
    can_exhaust: ClassVar[bool] = False
    """True if its input is one complex number, so that `cosim --exhaustive` can try them all."""
    is_optional: ClassVar[bool] = False
    """True for a core that a key of the spec must ask for. A design without it says nothing of that."""
    settings_go_with: ClassVar[str | None] = None
    """The input with each beat of which the settings are read. `respond` then also takes an array for each setting.

    None where a whole frame has one value of them.
    """
    is_transform: ClassVar[bool] = False
    """True if it is a bare DFT, so that a user's core in its place may have another order of bins."""
    takes_gain: ClassVar[bool] = False
    """True if a user's core in its place may scale its one output. Its float check then takes the gain."""
    bench_module: ClassVar[str] = "hdl_tb.suite"
    """Where its cocotb tests are."""
    takes_own_rtl: ClassVar[bool] = True
    """False for a core whose bench cannot take a user's in its place."""
    template: ClassVar[str] = "wrapper.sv"
    """Of its wrapper."""

    def __init__(self, design: Design) -> None:
        self.design = design

    # Whether this design has the core

    @property
    def why_no_model(self) -> str | None:
        """Why the design has no such block at all; None if it has."""
        return None

    @property
    def why_no_rtl(self) -> str | None:
        """Why the design has no wrapper for it; None if it has."""
        return None

    @property
    def why_no_bench(self) -> str | None:
        """Why `cosim` cannot take the core of this design; None if it can."""
        return None

    @property
    def bench_needs(self) -> dict[str, str]:
        """The optional packages that its bench imports, each with the extra that installs it."""
        return {}

    @property
    def by_default(self) -> bool:
        """False for a core that is simulated and synthesized only when named."""
        return True

    @property
    def has_vectors(self) -> bool:
        """Whether a built folder holds vectors and a plain bench for it."""
        return self.by_default

    def fed_by(self, second: str) -> "Core":
        """The core whose model `run` uses for a file on this second input. As a rule there is no choice."""
        return self

    def on_axis(self, axis: int) -> "Core | None":
        """The same core for I (0) or Q (1), if it is of a kind that a design can have one of for each axis."""
        return None

    # Ports

    @property
    @abstractmethod
    def ports(self) -> dict[str, Port]:
        """Its streams by name, in the wrapper's order."""

    @property
    def inputs(self) -> dict[str, Port]:
        """The streams that it takes."""
        return {name: port for name, port in self.ports.items() if is_input(name)}

    @property
    def outputs(self) -> dict[str, Port]:
        """The streams that it gives."""
        return {name: port for name, port in self.ports.items() if is_output(name)}

    @property
    def settings(self) -> dict[str, int]:
        """Its plain inputs by name, each with its width in bits."""
        return {}

    @property
    def pins(self) -> list[WrapperPin]:
        """Its wrapper's signals, but for the clock, the reset and the streams."""
        about = "0 stands for the design's own"
        return [WrapperPin(name, is_input=True, width=width, about=about) for name, width in self.settings.items()]

    @property
    def is_framed(self) -> bool:
        """False if it takes each beat by itself."""
        return self.ports[self.route.source].frame is not None

    # Hardware

    @property
    def top(self) -> str:
        """The name of its wrapper."""
        return f"{self.design.spec.prefix}_{self.name}_top"

    @property
    @abstractmethod
    def instances(self) -> dict[str, Instance]:
        """The blocks in its wrapper by name, in the order that data flows."""

    @property
    def inner_nets(self) -> dict[str, Port]:
        """The streams between those blocks, each as the block that drives it gives it."""
        driven = {each.nets["m_axis"]: each.block.ports["m_axis"] for each in self.instances.values()}
        return {net: port for net, port in driven.items() if not is_output(net)}

    def clocks_per_frame(self, case: Case) -> float:
        """The most clocks between the ends of two frames on the route's sink, in the mean, when nothing stalls."""
        frames = case.inputs[self.route.source].frames()
        sink = self.ports[self.route.sink]
        beats_in = np.array([len(frame) for frame in frames])
        beats_out = sink.beats + (sink.long_prefix.extras(len(frames)) if sink.long_prefix else 0)
        return float(np.maximum(beats_in, beats_out)[1:].mean())

    @property
    def quiet_clocks(self) -> int:
        """About the longest that it goes on working while its outputs stall and its inputs are refused."""
        return 0

    @property
    def starving_gap(self) -> int:
        """Clocks between input beats that leave it waiting within a frame; 0 where any short pause does."""
        return 0

    # Model

    @abstractmethod
    def model(self, batch: Batch) -> np.ndarray:
        """The bit-true result along the route: codes of shape (..., *sink.shape)."""

    @abstractmethod
    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """The model at the ports: what each output that these inputs reach gives, with its tlast and tuser.

        Unlike `model`, it takes any traffic: frames of a wrong length, and banks that do not exist.
        """

    def findings(self, monitor: Monitor, events: Counter[str]) -> list[str]:
        """What the user should know of all that the model counted, as lines of text."""
        if monitor.probes and not monitor.saturated:
            return ["nothing saturated in the block"]
        return [
            f"saturated in {name}: {probe.saturated:,} of {probe.values:,} values"
            for name, probe in monitor.probes.items()
            if probe.saturated
        ]

    # Stimulus

    @abstractmethod
    def typical(self, rng: np.random.Generator) -> Case:
        """Well-formed traffic at working levels."""

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Hard inputs that extreme codes alone would not reach."""
        return {}

    @property
    def settings_to_try(self) -> list[Settings]:
        """Values of its plain inputs that a bench should run, besides all zero."""
        return []


class Block(Core):
    """A core that is one SystemVerilog module, whose one output is `m_axis`."""

    @property
    def module(self) -> str:
        """The name of that module, and the stem of its file in rtl/."""
        return f"isac_{self.name}"

    @property
    @abstractmethod
    def parameters(self) -> Parameters:
        """What binds the module to this design."""

    @property
    def tied_settings(self) -> dict[str, int]:
        """Plain inputs of the module that its wrapper holds at 0, each with its width. Only the node drives them."""
        return {}

    @property
    def resources(self) -> Resources:
        """Its cost, as far as it depends on the word lengths that `optimize` searches among the paths' blocks."""
        return Resources()

    @property
    def instances(self) -> dict[str, Instance]:
        return {self.name: Instance(self, {name: name for name in self.ports})}
