"""A core that the docs call a path: several blocks, wired stream to stream in a generated wrapper."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.stream.beats import Traffic
from refmodel.stream.core import Batch, Block, Core, Instance, Settings
from refmodel.stream.port import Port, is_input, is_output


def wired(block: Block, source: str, sink: str, second: str | None = None, takes_user: bool = True) -> Instance:
    """The block between two nets. `second` is the net on its second input, if it has one."""
    nets = {"s_axis": source}
    if block.route.second and second:
        nets[block.route.second] = second
    nets["m_axis"] = sink
    return Instance(block, nets, takes_user)


class Chain(Core):
    """A subclass gives the `instances`, and ports, settings and model follow from them.

    A net whose name starts with `s_axis` or `m_axis` is a port of the chain.
    """

    @property
    def blocks(self) -> list[Block]:
        """Those of its instances."""
        return [instance.block for instance in self.instances.values()]

    @property
    def why_no_rtl(self) -> str | None:
        return next((block.why_no_rtl for block in self.blocks if block.why_no_rtl), None)

    @cached_property
    def ports(self) -> dict[str, Port]:
        nets = {}
        for instance in self.instances.values():
            for name, net in instance.nets.items():
                nets[net] = self._with_frames(instance.block.ports[name])
        inputs = {net: port for net, port in nets.items() if is_input(net)}
        outputs = {net: port for net, port in nets.items() if is_output(net)}
        return inputs | outputs

    def _with_frames(self, port: Port) -> Port:
        """Within a path, a block that takes each beat by itself sees one OFDM symbol a frame."""
        return replace(port, frame=port.frame or self.design.spec.grid.used)

    @property
    def settings(self) -> dict[str, int]:
        return {name: width for block in self.blocks for name, width in block.settings.items()}

    @property
    def settings_to_try(self) -> list[Settings]:
        return [settings for block in self.blocks for settings in block.settings_to_try]

    @property
    def quiet_clocks(self) -> int:
        return max(block.quiet_clocks for block in self.blocks)

    def model(self, batch: Batch) -> np.ndarray:
        """Each block on the route takes the result of the one before, with the batch's second input and selection."""
        signals = {self.route.source: batch.data}
        for block, nets, _ in self.instances.values():
            if nets["s_axis"] in signals:
                signals[nets["m_axis"]] = block.model(replace(batch, data=signals[nets["s_axis"]]))
        return signals[self.route.sink]

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        traffic = dict(inputs)
        for block, nets, takes_user in self.instances.values():
            if not all(nets[name] in traffic for name in block.inputs):
                continue
            taken = {name: traffic[nets[name]] for name in block.inputs}
            if not takes_user:
                taken = {name: replace(beats, user=np.zeros_like(beats.user)) for name, beats in taken.items()}
            traffic[nets["m_axis"]] = block.respond(taken, settings)["m_axis"]
        return {name: traffic[name] for name in self.outputs if name in traffic}
