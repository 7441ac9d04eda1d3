"""The single signals of a wrapper."""

from typing import NamedTuple

from refmodel.stream.port import Port, is_input

AXI_STREAM = "axis"
AXI_LITE = "aximm"
"""The kinds of bus, as Vivado names them."""


class Bus(NamedTuple):
    """Signals that belong together. Each of their names is this name, an underscore, and the signal's role."""

    name: str
    kind: str


class WrapperPin(NamedTuple):
    """One port of an HDL module."""

    name: str
    is_input: bool
    width: int | None = None
    """None for a bit that is not a vector."""
    about: str = ""
    bus: Bus | None = None

    @property
    def role(self) -> str:
        """Within its bus, such as `tvalid`."""
        return self.name.rpartition("_")[2]


def stream_pins(name: str, port: Port) -> list[WrapperPin]:
    """The five signals of a wrapper's AXI4-Stream port."""
    bus = Bus(name, AXI_STREAM)
    forward = {"tdata": port.port_width, "tuser": port.user_bits, "tlast": None, "tvalid": None}
    pins = [WrapperPin(f"{name}_{role}", is_input(name), width, bus=bus) for role, width in forward.items()]
    return [*pins, WrapperPin(f"{name}_tready", not is_input(name), bus=bus)]


def axi_lite_pins(name: str, address_bits: int) -> list[WrapperPin]:
    """Those of an AXI4-Lite slave of 32 bits, channel by channel."""
    channels = [
        (True, "aw", {"addr": address_bits}),
        (True, "w", {"data": 32, "strb": 4}),
        (False, "b", {"resp": 2}),
        (True, "ar", {"addr": address_bits}),
        (False, "r", {"data": 32, "resp": 2}),
    ]
    bus = Bus(name, AXI_LITE)
    pins = []
    for comes_in, channel, payload in channels:
        pins += [WrapperPin(f"{name}_{channel}{role}", comes_in, width, bus=bus) for role, width in payload.items()]
        pins.append(WrapperPin(f"{name}_{channel}valid", comes_in, bus=bus))
        pins.append(WrapperPin(f"{name}_{channel}ready", not comes_in, bus=bus))
    return pins
