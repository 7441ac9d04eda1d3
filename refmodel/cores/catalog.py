"""The cores of a Design. A core is one module or several, wired stream to stream behind a generated wrapper."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from refmodel.cores import modules
from refmodel.cores.modules import Module
from refmodel.cores.streams import Stream, Traffic, is_input
from refmodel.design import Design

BLOCKS = (
    *("matcher", "dematcher", "mapper", "demapper"),
    *("fft", "modulator", "front_end", "equalizer", "matched_filter", "cfar"),
)
NAMES = (*BLOCKS, "radar", "transmitter", "receiver", "link")
MAX_CORE_LETTERS = 16


class Instance(NamedTuple):
    module: Module
    nets: dict[str, str]
    """For each of the module's ports: a port of the core, or an inner net."""
    takes_user: bool = True
    """False where the net's tuser means something else, and the module's is tied to zero."""


@dataclass(frozen=True)
class Core:
    name: str
    top: str
    instances: dict[str, Instance]
    """In the order that data flows."""

    @property
    def nets(self) -> dict[str, Stream]:
        """Each with the stream of the module that drives it, or else of the one that takes it."""
        pairs = [(port, each) for each in self.instances.values() for port in each.nets]
        return {
            each.nets[port]: each.module.streams[port] for port, each in sorted(pairs, key=lambda p: p[0] == "m_axis")
        }

    @property
    def ports(self) -> dict[str, Stream]:
        return {net: stream for net, stream in self.nets.items() if net.startswith(("s_axis", "m_axis"))}

    @property
    def inputs(self) -> dict[str, Stream]:
        return {port: stream for port, stream in self.ports.items() if is_input(port)}

    @property
    def outputs(self) -> dict[str, Stream]:
        return {port: stream for port, stream in self.ports.items() if not is_input(port)}

    @property
    def settings(self) -> dict[str, int]:
        return {name: width for each in self.instances.values() for name, width in each.module.settings.items()}

    def respond(self, inputs: Traffic, settings: dict[str, int] | None = None) -> Traffic:
        """What the bit-true model gives on each output that these inputs reach."""
        nets = dict(inputs)
        for module, wiring, takes_user in self.instances.values():
            sources = {port: net for port, net in wiring.items() if is_input(port)}
            if all(net in nets for net in sources.values()):
                taken = {port: replace(nets[net], user=nets[net].user * takes_user) for port, net in sources.items()}
                own = {name: value for name, value in (settings or {}).items() if name in module.settings}
                nets[wiring["m_axis"]] = module.respond(taken, **own)
        return {port: nets[port] for port in self.outputs if port in nets}


def why_no_core(design: Design, name: str) -> str | None:
    size = design.fft.size
    if name in ("matcher", "dematcher"):
        if design.ccdm is None:
            return "a uniform constellation needs no CCDM"
        if (letters := len(design.ccdm.composition)) > MAX_CORE_LETTERS:
            return f"the CCDM has {letters} letters, and its cores take up to {MAX_CORE_LETTERS}"
    elif name not in ("mapper", "demapper", "equalizer") and size & (size - 1):
        return f"the FFT size {size} is not a power of two, so it runs in the model only"
    return None


def absences(design: Design) -> list[str]:
    """One sentence for each reason that some cores are missing."""
    missing: dict[str, list[str]] = {}
    for name in NAMES:
        if reason := why_no_core(design, name):
            missing.setdefault(reason, []).append(name)
    return [f"No core for {', '.join(names)}: {reason}." for reason, names in missing.items()]


def cores(design: Design) -> dict[str, Core]:
    return {name: core(design, name) for name in NAMES if not why_no_core(design, name)}


def core(design: Design, name: str) -> Core:
    if name in BLOCKS:
        module = getattr(modules, name)(design)
        instances = {name: Instance(module, {port: port for port in module.streams})}
    else:
        instances = {"radar": _radar, "transmitter": _transmitter, "receiver": _receiver, "link": _link}[name](design)
    return Core(name, f"{design.spec.prefix}_{name}_top", instances)


def ccdm_suffixes(design: Design) -> list[str]:
    """What ends the port names of each CCDM core in the transmitter and the receiver."""
    return [] if why_no_core(design, "matcher") else ["", "_q"][: len(design.ccdms)]


def _wired(module: Module, source: str, sink: str, takes_user: bool = True, **more: str) -> Instance:
    return Instance(module, {"s_axis": source, **more, "m_axis": sink}, takes_user)


def _radar(design: Design) -> dict[str, Instance]:
    return {
        "front_end": _wired(modules.front_end(design), "s_axis", "echo"),
        "matched_filter": _wired(modules.matched_filter(design), "echo", "power", s_axis_symbols="s_axis_symbols"),
        "cfar": _wired(modules.cfar(design), "power", "m_axis"),
    }


def _transmitter(design: Design) -> dict[str, Instance]:
    coded = design.constellation.structure.kind != "free"
    return {
        f"matcher{end}": _wired(modules.matcher(design, axis, coded), f"s_axis_data{end}", f"m_axis_fec{end}")
        for axis, end in enumerate(ccdm_suffixes(design))
    } | {
        "mapper": _wired(modules.mapper(design), "s_axis_fec", "points"),
        "modulator": _wired(modules.modulator(design), "points", "m_axis", takes_user=False),
    }


def _receiver(design: Design) -> dict[str, Instance]:
    coded = design.constellation.structure.kind != "free"
    return {
        "front_end": _wired(modules.front_end(design), "s_axis", "subcarriers"),
        "equalizer": _wired(modules.equalizer(design), "subcarriers", "symbols", s_axis_taps="s_axis_taps"),
        "demapper": _wired(modules.demapper(design), "symbols", "m_axis_fec"),
    } | {
        f"dematcher{end}": _wired(modules.dematcher(design, axis, coded), f"s_axis_fec{end}", f"m_axis_data{end}")
        for axis, end in enumerate(ccdm_suffixes(design))
    }


def _link(design: Design) -> dict[str, Instance]:
    """All three paths side by side: `s_axis_fec` of the transmitter becomes `s_axis_tx_fec`, and so on."""

    def renamed(net: str, path: str) -> str:
        return net.replace("_axis", f"_axis_{path}") if "_axis" in net else f"{path}_{net}"

    return {
        f"{path}_{name}": each._replace(nets={port: renamed(net, path) for port, net in each.nets.items()})
        for path, instances in (("tx", _transmitter(design)), ("rx", _receiver(design)), ("radar", _radar(design)))
        for name, each in instances.items()
    }
