"""What `refmodel run` is asked to do, and the core that its options describe."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from refmodel.blocks.link.demapper.model import NO_SNR_INPUT
from refmodel.cores.listing import ListingPath
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.run.dumps.options import TypedOptions
from refmodel.stream.core import Core, Settings
from refmodel.stream.port import UserField

_AXES = ("i", "q")
_NO_OPTIONS = TypedOptions()
_SECOND_INPUTS = {"symbols": "symbols sent", "taps": "taps", "estimates": "channel estimates", "labels": "labels sent"}


@dataclass(frozen=True)
class RunRequest:
    """The arguments and options of the command; docs/run.md explains each."""

    block: str
    folder: Path
    input: Path
    output: Path | None = None
    expect: Path | None = None
    symbols: Path | None = None
    taps: Path | None = None
    profile: int | None = None
    bank: int | None = None
    axis: str | None = None
    scale: float | None = None
    skip: int = 0
    pad: bool = False
    input_format: str | None = None
    output_format: str | None = None
    expect_format: str | None = None
    force: bool = False
    input_options: TypedOptions = _NO_OPTIONS
    second_options: TypedOptions = _NO_OPTIONS
    expect_options: TypedOptions = _NO_OPTIONS
    estimates: Path | None = None
    snr_db: str | None = None
    noise: float | None = None
    first_symbol: int | None = None
    labels: Path | None = None
    stride: int | None = None
    picture: Path | None = None

    @property
    def second_files(self) -> dict[str, Path | None]:
        """By their options. The option `--taps` feeds the port `s_axis_taps`, and so on."""
        return {"symbols": self.symbols, "taps": self.taps, "estimates": self.estimates, "labels": self.labels}


class RunOutcome(NamedTuple):
    """What to tell the user."""

    passed: bool
    """False only if a dump differs."""
    lines: list[str]


def selector_of(core: Core) -> UserField | None:
    """What chooses the profile or the bank along the core's route, if anything does."""
    return core.ports[core.route.selected_by].selector if core.route.selected_by else None


def takes_snr(core: Core) -> bool:
    """Whether the core's result depends on SNR codes that come in with the bank."""
    selected_by = core.route.selected_by
    return selected_by is not None and core.ports[selected_by].carries_snr


def holds_only_used_symbols(request: RunRequest, design: Design) -> bool:
    """Whether the input is no whole stream, but the frames that a map uses, each with the normal prefix."""
    return request.stride == 1 and design.spec.doppler.symbols_apart > 1


def requested_settings(request: RunRequest, core: Core) -> Settings:
    """The values of the core's plain inputs that the options give."""
    inverter = core.design.channel_inverter
    if request.noise is None or inverter is None:
        return {}
    most = inverter.noise_format.max * inverter.noise_format.lsb
    require(0 <= request.noise <= most, f"--noise is {request.noise:g}: give a power from 0 to {most:.4g}, not in dB")
    return {"noise": int(inverter.noise_codes(request.noise))}


def requested_core(request: RunRequest, core: Core) -> Core:
    """The core on the axis that was asked for. Any option that does not fit it, or the design, is refused."""
    _check_values(request, core.design)
    if core.why_no_model:
        raise InputError(core.why_no_model)
    if request.axis is not None:
        on_axis = core.on_axis(_AXES.index(request.axis))
        if on_axis is None:
            raise InputError(f"--axis does not apply to the {core.name}")
        core = on_axis

    given = [option for option, path in request.second_files.items() if path]
    require(len(given) < 2, f"give only one of --{' and --'.join(given)}")
    if given:
        core = core.fed_by(f"s_axis_{given[0]}")
    for option, value in (("--stride", request.stride), ("--picture", request.picture)):
        require(value is None or isinstance(core, ListingPath), f"{option} does not apply to the {core.name}")

    selector = selector_of(core)
    has_banks = selector is not None and selector.name == "bank"
    require(request.profile is None or selector, f"--profile does not apply to the {core.name}")
    require(request.bank is None or has_banks, f"--bank does not apply to the {core.name}")
    if request.snr_db is not None:
        require(core.design.demapper.ladder, f"--snr-db is given, but {NO_SNR_INPUT}")
        require(takes_snr(core), f"--snr-db does not apply to the {core.name}")
    if request.first_symbol is not None:
        require(request.first_symbol >= 0, f"--first-symbol is {request.first_symbol}: give 0 or more")
        require(core.design.modulator.long_prefix, "--first-symbol needs a design with an ofdm.long_prefix")
        has_samples = any(port.long_prefix for port in core.ports.values())
        require(has_samples, f"--first-symbol does not apply to the {core.name}")
    require(request.noise is None or "noise" in core.settings, f"--noise does not apply to the {core.name}")
    for option, path in request.second_files.items():
        if core.route.second == f"s_axis_{option}":
            is_missing = path is None and core.route.needs_second
            require(not is_missing, f"the {core.name} needs the {_SECOND_INPUTS[option]}: pass --{option} FILE")
        else:
            require(path is None, f"--{option} does not apply to the {core.name}")
    return core


def _check_values(request: RunRequest, design: Design) -> None:
    for option, value, count in (
        ("--profile", request.profile, len(design.profiles)),
        ("--bank", request.bank, design.demapper.banks),
    ):
        require(value is None or 0 <= value < count, f"{option} is {value}: this design has 0 to {count - 1}")
    require(
        request.profile is None or request.bank is None, "give --profile or --bank, not both: a bank has its profile"
    )
    require(request.axis is None or request.axis in _AXES, f"--axis is '{request.axis}': choose i or q")
    require(
        request.expect or not any(request.expect_options),
        "--expect-signal, --expect-radix and --expect-header need --expect",
    )
    require(
        any(request.second_files.values()) or not any(request.second_options),
        "--second-signal, --second-radix and --second-header need --symbols, --labels, --taps or --estimates",
    )
    own_stride = design.spec.doppler.symbols_apart
    require(
        request.stride in (None, 1, own_stride),
        f"--stride is {request.stride}, but this design's velocities hold for one symbol in {own_stride}: "
        "give 1 for a file that holds only those, and otherwise leave it out",
    )
    require(request.skip >= 0, f"--skip is {request.skip}: give 0 or more")
    if request.scale is not None:
        require(math.isfinite(request.scale) and request.scale, f"--scale is {request.scale}: give a factor")
