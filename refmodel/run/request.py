"""What `refmodel run` is asked to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from refmodel.design import Design
from refmodel.run.dumps.options import TypedOptions
from refmodel.stream.core import Core
from refmodel.stream.port import UserField

_NO_OPTIONS = TypedOptions()


@dataclass(frozen=True)
class RunRequest:
    """The arguments and options of the command; docs/reference/run.md explains each."""

    block: str
    folder: Path
    input: Path | None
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
    inputs: Sequence[str] = ()
    """Each as PORT=FILE."""
    output_port: str | None = None

    @property
    def side_files(self) -> dict[str, Path | None]:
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
