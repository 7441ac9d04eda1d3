"""A core that is wired from blocks. Its ports, its model, its trace and its wrapper all follow from that wiring."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from refmodel.fixed.kernels import plain_datapaths
from refmodel.fixed.trace import Trace, within
from refmodel.stream.beats import Traffic
from refmodel.stream.block import Block
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Core, Instance
from refmodel.stream.frames import Streams
from refmodel.stream.port import Port, is_input, is_output
from refmodel.stream.stage import Stage


class Wired(NamedTuple):
    """A stage of a graph."""

    stage: Stage
    nets: dict[str, str]
    """For each of its ports, the net on it."""
    takes_user: bool = True
    """False where the net's tuser means something else, and the stage's is tied to zero."""

    @property
    def sources(self) -> list[str]:
        """The nets that it reads."""
        return [self.nets[name] for name in self.stage.inputs]

    @property
    def sinks(self) -> list[str]:
        """The nets that it drives."""
        return [self.nets[name] for name in self.stage.outputs]


def wired(stage: Stage, takes_user: bool = True, **nets: str) -> Wired:
    """A stage with a net on each port, as in `s_axis="echo"`. A port that is left out is on the net of its own name."""
    ports = [*stage.inputs, *stage.outputs]
    unknown = nets.keys() - set(ports)
    assert not unknown, f"{type(stage).__name__} has no port {', '.join(unknown)}"
    return Wired(stage, {name: nets.get(name, name) for name in ports}, takes_user)


class Graph(Core):
    """A subclass gives the `stages`. A net whose name starts with `s_axis` or `m_axis` is a port of the graph."""

    @property
    @abstractmethod
    def stages(self) -> dict[str, Wired]:
        """By name, each behind those that drive its inputs. Cache it, since a Context knows them by identity."""

    @property
    def blocks(self) -> dict[str, Block[Any]]:
        """Those stages that have a module with streams of its own."""
        return {name: each.stage for name, each in self.stages.items() if isinstance(each.stage, Block)}

    def _leading_to(self, nets: Collection[str]) -> dict[str, Wired]:
        """The stages on which these nets depend."""
        wanted = set(nets)
        names = set()
        for name, each in reversed(self.stages.items()):
            if wanted.intersection(each.sinks):
                wanted.update(each.sources)
                names.add(name)
        return {name: each for name, each in self.stages.items() if name in names}

    # Ports

    @cached_property
    def ports(self) -> dict[str, Port]:
        self._check_nets()
        framing = self._framing()
        nets: dict[str, Port] = {}
        for name, block in self.blocks.items():
            for port, net in self.stages[name].nets.items():
                nets[net] = self._with_frames(block.ports[port], framing.get(net))
        inputs = {net: port for net, port in nets.items() if is_input(net)}
        outputs = {net: port for net, port in nets.items() if is_output(net)}
        return inputs | outputs

    def _framing(self) -> dict[str, Port]:
        """For each net, a port that has its frames. They reach through the blocks that take each beat by itself."""
        framing: dict[str, Port] = {}
        for name, block in self.blocks.items():
            nets = self.stages[name].nets
            framing |= {nets[port]: its for port, its in block.ports.items() if its.frame}
        unframed = [self.stages[name].nets.values() for name, block in self.blocks.items() if not block.is_framed]
        for its_nets in (*unframed, *reversed(unframed)):
            known = [framing[net] for net in its_nets if net in framing]
            framing |= {net: known[0] for net in its_nets if known and net not in framing}
        return framing

    def _with_frames(self, port: Port, like: Port | None) -> Port:
        """Where no block says otherwise, a frame is the used subcarriers of one OFDM symbol."""
        if port.frame:
            return port
        if like is None:
            return replace(port, frame=self.spec.grid.used)
        return replace(port, frame=like.frame, long_prefix=like.long_prefix, sample_rate_hz=like.sample_rate_hz)

    def _check_nets(self) -> None:
        """Both ends of a net between two blocks must carry the same, or the wrapper would cut or pad it."""
        driven: dict[str, Port] = {}
        for name, block in self.blocks.items():
            _, nets, takes_user = self.stages[name]
            for port, taken in block.inputs.items():
                given = driven.get(nets[port], taken)
                told = f"in the {self.name}, the net {nets[port]} does not fit {port} of the {name}"
                fits = (given.format, given.lanes) == (taken.format, taken.lanes)
                assert fits, f"{told}: it has {given.lanes} x {given.format}, not {taken.lanes} x {taken.format}"
                fits = given.user_bits == taken.user_bits or not takes_user
                assert fits, f"{told}: its tuser has {given.user_bits} bits, not {taken.user_bits}"
            driven |= {nets[port]: given for port, given in block.outputs.items()}

    def inputs_of(self, output: str) -> list[str]:
        read = {net for each in self._leading_to([output]).values() for net in each.sources}
        return [name for name in self.inputs if name in read]

    @property
    def settings(self) -> dict[str, int]:
        return {name: width for block in self.blocks.values() for name, width in block.settings.items()}

    @property
    def settings_to_try(self) -> list[Settings]:
        return [settings for block in self.blocks.values() for settings in block.settings_to_try]

    # Hardware

    @property
    def why_no_rtl(self) -> str | None:
        return next((block.why_no_rtl for block in self.blocks.values() if block.why_no_rtl), None)

    @cached_property
    def instances(self) -> dict[str, Instance]:
        stages = self.stages
        return {name: block.instance(stages[name].nets, stages[name].takes_user) for name, block in self.blocks.items()}

    @property
    def quiet_clocks(self) -> int:
        return max(block.quiet_clocks for block in self.blocks.values())

    # Model

    def nets(self, inputs: Streams, context: Context, wanted: Collection[str] | None = None) -> Streams:
        """The next piece of some nets -> that of every net that they reach, or only as far as the `wanted` ones."""
        nets = dict(inputs)
        for _, each, taken in self._ready(nets, self.stages if wanted is None else self._leading_to(wanted)):
            nets |= {each.nets[name]: frames for name, frames in each.stage.process(taken, context).items()}
        return nets

    def _ready(self, nets: Streams, stages: dict[str, Wired]) -> Iterator[tuple[str, Wired, Streams]]:
        """In turn, each of these stages that has its inputs among the nets, with its name and those inputs."""
        for name, each in stages.items():
            stage = each.stage
            taken = {port: nets[each.nets[port]] for port in stage.inputs if each.nets[port] in nets}
            if not each.takes_user:
                taken = {port: replace(frames, fields={}) for port, frames in taken.items()}
            if taken and all(port in taken or port in stage.optional_inputs for port in stage.inputs):
                yield name, each, taken

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Any of the inputs may be left out, and with them the outputs that depend on them."""
        return {name: frames for name, frames in self.nets(inputs, context).items() if is_output(name)}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """Of a stream from its reset on. Each signal has the name of its stage and a dot in front."""
        signals: Trace = {}
        with plain_datapaths():
            nets = self.nets(inputs, Context(settings=context.settings))
        after_reset = Context(settings=context.settings)
        for name, each, taken in self._ready(nets, self.stages):
            signals |= within(name, each.stage.inspect(taken, after_reset))
        return signals

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        traffic = dict(inputs)
        for name, block in self.blocks.items():
            _, nets, takes_user = self.stages[name]
            if not all(nets[port] in traffic for port in block.inputs):
                continue
            taken = {port: traffic[nets[port]] for port in block.inputs}
            if not takes_user:
                taken = {port: replace(beats, user=np.zeros_like(beats.user)) for port, beats in taken.items()}
            traffic |= {nets[port]: beats for port, beats in block.respond(taken, settings).items()}
        return {name: traffic[name] for name in self.outputs if name in traffic}
