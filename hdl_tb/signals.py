"""Our signals as a simulated core has them: whole ports, some bits of one, or several side by side."""

from typing import Any

from refmodel.eda.own_core.wiring import Pin, Wiring

_INVERTED = str.maketrans("01", "10")


class Wire:
    """One port of the core. It remembers what it was given, since several signals may each drive some of its bits."""

    def __init__(self, handle: Any) -> None:
        self.handle = handle
        self.width = len(handle)
        self._driven: int | None = None

    def drive(self, value: int, bits: range) -> None:
        """Give these bits a value, and keep the others."""
        mask = (1 << bits.stop) - (1 << bits.start)
        driven = (self._driven or 0) & ~mask | (value << bits.start) & mask
        if driven != self._driven:
            self.handle.set(driven)
            self._driven = driven

    def read(self, bits: range) -> str:
        """These bits as text, the highest first. A bit that is neither 0 nor 1 keeps its letter."""
        return str(self.handle.get())[self.width - bits.stop : self.width - bits.start]


class CoreSignal:
    """One of our signals in the core. Its parts lie side by side, the lowest first."""

    def __init__(self, parts: list[tuple[Wire, range]], is_inverted: bool = False) -> None:
        self.parts = parts
        self.is_inverted = is_inverted
        self.widths = [len(bits) for _, bits in parts]
        """Of each part."""
        self.width = sum(self.widths)
        self._driven: int | None = None

    @property
    def handle(self) -> Any:
        """The simulator's, for a signal that is one whole port."""
        return self.parts[0][0].handle

    def drive(self, value: int) -> None:
        """Bits of `value` for which the signal has no room are left out."""
        if value == self._driven:  # as in most clocks
            return
        self._driven = value
        if self.is_inverted:
            value = ~value
        for wire, bits in self.parts:
            wire.drive(value, bits)
            value >>= len(bits)

    def read(self) -> str:
        """The bits as text, the highest first."""
        text = ""
        for wire, bits in self.parts:
            text = wire.read(bits) + text
        return text.translate(_INVERTED) if self.is_inverted else text


class SignalFinder:
    """Looks our signals up in a core, by the user's names for them."""

    def __init__(self, dut: Any, wiring: Wiring) -> None:
        self._dut = dut
        self._wiring = wiring
        self._wires: dict[str, Wire] = {}

    def required(self, ours: str) -> CoreSignal:
        """Fails if the core lacks it."""
        pins = self._wiring.pins(ours)
        assert pins, f"a core needs a port that stands for {ours}"
        return CoreSignal([self._part(pin, ours) for pin in pins], self._wiring.is_inverted(ours))

    def optional(self, ours: str) -> CoreSignal | None:
        """None if the user says that the core lacks it, or says nothing and it does."""
        pins = self._wiring.pins(ours)
        if not pins or not (self._wiring.is_named(ours) or hasattr(self._dut, pins[0].port)):
            return None
        return self.required(ours)

    def unless_denied(self, ours: str) -> CoreSignal | None:
        """None only if the user says that the core lacks it."""
        return self.required(ours) if self._wiring.pins(ours) else None

    def tie(self, port: str, value: int | str) -> None:
        """Hold one of the core's own inputs at a number, or at a level of std_logic such as "H"."""
        signal = CoreSignal([self._part(Pin(port), port)])
        if isinstance(value, str):
            signal.handle.set(value)
        else:
            signal.drive(value)

    def _part(self, pin: Pin, ours: str) -> tuple[Wire, range]:
        assert hasattr(self._dut, pin.port), (
            f"the core has no port '{pin.port}': name the one that stands for {ours} with --port {ours}=NAME"
        )
        if pin.port not in self._wires:
            self._wires[pin.port] = Wire(getattr(self._dut, pin.port))
        wire = self._wires[pin.port]
        bits = pin.bits or range(wire.width)
        assert bits.stop <= wire.width, f"{pin.port} has {wire.width} bits, so it has no bit {bits.stop - 1}"
        return wire, bits
