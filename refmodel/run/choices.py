"""What tuser would tell a core about each beat: the profile or the bank, and the SNR. The options override it."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refmodel.design import Design
from refmodel.errors import InputError, require, warn
from refmodel.fixed.format import Format
from refmodel.fixed.snr_code import snr_codes
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.feed import InputFrames, Partner
from refmodel.run.formats import format_of
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest, selector_of, takes_snr
from refmodel.stream.core import Core
from refmodel.stream.port import SNR_FIELD, Port, UserField

_DECIBELS = Format(signed=True, width=12, frac=2)
"""Its steps are those of the SNR codes, so that a file's values are rounded only once."""
_MOST_LIKELY_DB = 80


class Carrier(NamedTuple):
    """Some frames of the input whose tuser makes the choices."""

    reader: CodeReader
    frames: InputFrames


class Choices:
    """Finds the choices for one batch after another."""

    def __init__(self, request: RunRequest, design: Design, core: Core) -> None:
        self._design = design
        self._request = request
        self._core = core
        self._snr_db = _number(request.snr_db)
        self.snr_file: Partner | None = None
        if request.snr_db is not None and self._snr_db is None:
            self.snr_file = Partner(_snr_reader(Path(request.snr_db), core), core.spec.grid.used)

    def fields(self, carrier: Carrier | None, frames: int) -> dict[str, np.ndarray]:
        """Those of tuser, for so many frames of the input that makes the choices."""
        selector = selector_of(self._core)
        fields = {selector.name: self._select(carrier, selector)} if selector else {}
        if takes_snr(self._core):
            fields[SNR_FIELD.name] = self._snr(carrier, frames)
        return fields

    def _select(self, carrier: Carrier | None, selector: UserField) -> np.ndarray:
        """The profile or the bank: from the options, else from the file's tuser, else that of profile 0."""
        request = self._request
        assert selector.choices is not None
        if request.bank is not None:
            return np.array(request.bank)
        if request.profile is None and carrier and carrier.frames.beats.tuser is not None:
            reader = carrier.reader
            chosen = carrier.frames.beats.tuser
            if len(reader.port.user) > 1:
                chosen = reader.port.unpack_user(chosen)[selector.name]
            worst = chosen.argmax()
            require(
                chosen[worst] < selector.choices,
                f"{reader.where(carrier.frames.beats.places[worst])}: tuser asks for {selector.name} {chosen[worst]}, "
                f"but this design has 0 to {selector.choices - 1}; --{selector.name} overrides tuser",
            )
            return chosen.reshape(-1, *reader.port.frame_shape)
        profile = request.profile or 0
        return np.array(self._design.bank(profile) if selector.name == "bank" else profile)

    def _snr(self, carrier: Carrier | None, frames: int) -> np.ndarray:
        """The SNR codes for so many frames: from --snr-db, else from the file's tuser."""
        if self._snr_db is not None:
            return _codes_of_db(np.array(self._snr_db), "--snr-db")
        if self.snr_file is not None:
            path = self.snr_file.reader.path
            with _own_advice(path):
                quarters = self.snr_file.take(frames).codes
            return _codes_of_db(_DECIBELS.values(quarters), path)

        advice = "pass --snr-db with one SNR for all, or with a file that has one for each symbol"
        tuser = carrier.frames.beats.tuser if carrier else None
        if carrier is None or tuser is None:
            hint = ". The taps that the channel inverter writes to a .hex hold theirs" if self._core.side_inputs else ""
            raise InputError(
                f"this design's demapper needs each symbol's SNR, and no file's tuser holds it: {advice}{hint}"
            )
        port = carrier.reader.port
        codes = port.unpack_user(tuser)[SNR_FIELD.name]
        if not codes.any():
            message = f"{carrier.reader.path}: tuser gives the SNR code 0 throughout, so the LLRs are the priors"
            warn(f"{message}. If it holds no SNR, {advice}")
        return codes.reshape(-1, *port.frame_shape)


def _codes_of_db(snrs_db: np.ndarray, source: Path | str) -> np.ndarray:
    highest_db = snrs_db.max()
    require(
        highest_db <= _MOST_LIKELY_DB,
        f"{source} gives an SNR of {highest_db:g} dB, which looks like a code or a ratio: "
        f"give dB, up to {_MOST_LIKELY_DB}",
    )
    return snr_codes(snrs_db)


def _number(text: str | None) -> float | None:
    """The SNR that --snr-db states, or None if it names a file."""
    if text is None:
        return None
    try:
        snr_db = float(text.replace(",", "."))
    except ValueError:
        require(Path(text).is_file(), f"--snr-db is '{text}', which is neither a number nor a file")
        return None
    require(not math.isnan(snr_db), "--snr-db is not a number: give dB, or -inf for no signal")
    return snr_db


def _snr_reader(path: Path, core: Core) -> CodeReader:
    """Every number in the file is in dB, an integer too."""
    assert core.route.selected_by is not None
    port = Port(_DECIBELS, ("snr",), frame=core.ports[core.route.selected_by].frame)
    with _own_advice(path):
        options = DumpOptions("--snr-db", "snr", scale=1.0)
        return CodeReader(path, format_of(path, None, "--snr-db-format"), port, options, takes_minus_infinity=True)


@contextlib.contextmanager
def _own_advice(path: Path) -> Iterator[None]:
    """The readers recommend options for a file's format, signals and radix, which this file does not have."""
    try:
        yield
    except InputError as error:
        if "--snr-db-" not in str(error):
            raise
        raise InputError(
            f"--snr-db cannot tell the SNRs in {path}: give a .npy, or a .csv of decimal numbers that has one column, "
            "or a column named snr_db"
        ) from None
