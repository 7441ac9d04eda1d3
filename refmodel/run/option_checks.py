"""Holds the options of a run against its design and its core."""

import math
from pathlib import Path

from refmodel.blocks.link.demapper.model import NO_SNR_INPUT
from refmodel.cores.catalog import core as core_named
from refmodel.cores.catalog import kind_to_run
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.run.request import RunRequest, selector_of, takes_snr
from refmodel.run.routing import routed
from refmodel.stream.context import Settings
from refmodel.stream.core import Core

_AXES = ("i", "q")


def requested_core(request: RunRequest, design: Design) -> tuple[Core, dict[str, Path]]:
    """The core on the axis and the route that were asked for, and the file on each of its inputs.

    Any option that does not fit it, or the design, is refused.
    """
    _check_values(request, design)
    core = core_named(design, kind_to_run(request.block).name)
    if request.axis is not None:
        on_axis = core.on_axis(_AXES.index(request.axis))
        if on_axis is None:
            raise InputError(f"--axis does not apply to the {core.name}")
        core = on_axis

    core, files = routed(request, core)
    _check_options(request, design, core)
    side_files = len(files.keys() - {core.route.source})
    require(
        side_files or not any(request.second_options),
        "--second-signal, --second-radix and --second-header need --symbols, --labels, --taps, --estimates or --in",
    )
    require(
        side_files < 2 or not request.second_options.signals,
        f"--second-signal is for one side input, and this run has {side_files}: name their signals as their ports",
    )
    return core, files


def requested_settings(request: RunRequest, design: Design) -> Settings:
    """The values of the core's configuration ports that the options give."""
    inverter = design.channel_inverter
    if request.noise is None or inverter is None:
        return {}
    most = inverter.noise_format.max * inverter.noise_format.lsb
    require(0 <= request.noise <= most, f"--noise is {request.noise:g}: give a power from 0 to {most:.4g}, not in dB")
    return {"noise": int(inverter.noise_codes(request.noise))}


def _check_options(request: RunRequest, design: Design, core: Core) -> None:
    for option, value in (("--stride", request.stride), ("--picture", request.picture)):
        require(value is None or isinstance(core, RangeDopplerCore), f"{option} does not apply to the {core.name}")

    selector = selector_of(core)
    has_banks = selector is not None and selector.name == "bank"
    require(request.profile is None or selector, f"--profile does not apply to the {core.name}")
    require(request.bank is None or has_banks, f"--bank does not apply to the {core.name}")
    if request.snr_db is not None:
        require(design.demapper.snr_bins, f"--snr-db is given, but {NO_SNR_INPUT}")
        require(takes_snr(core), f"--snr-db does not apply to the {core.name}")
    if request.first_symbol is not None:
        require(request.first_symbol >= 0, f"--first-symbol is {request.first_symbol}: give 0 or more")
        require(design.modulator.long_prefix, "--first-symbol needs a design with an ofdm.long_prefix")
        has_samples = any(core.ports[port].long_prefix for port in (core.route.source, core.route.sink))
        require(has_samples, f"--first-symbol does not apply to the {core.name}")
    require(request.noise is None or "noise" in core.settings, f"--noise does not apply to the {core.name}")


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
    own_stride = design.spec.doppler.symbols_apart
    require(
        request.stride in (None, 1, own_stride),
        f"--stride is {request.stride}, but this design's velocities hold for one symbol in {own_stride}: "
        "give 1 for a file that holds only those, and otherwise leave it out",
    )
    require(request.skip >= 0, f"--skip is {request.skip}: give 0 or more")
    if request.scale is not None:
        require(math.isfinite(request.scale) and request.scale, f"--scale is {request.scale}: give a factor")
