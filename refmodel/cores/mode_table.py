"""The SNRs at which to switch between a design's modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from refmodel.fixed.snr_code import CODE_OF_0_DB, CODES_A_DB, SNR_FORMAT
from refmodel.fixed.table import Table

_STEPS_A_DB = 100


@dataclass(frozen=True)
class ModeTable:
    """A mode may be used from the SNR on at which a tenth of its frames fail. No core reads it: the user switches."""

    needed_steps: tuple[int | None, ...]
    """That SNR for each profile, in hundredths of a dB. None for one that never gets there."""

    @classmethod
    def of(cls, needed_db: Sequence[float | None]) -> Self:
        """From those SNRs in dB."""
        return cls(tuple(None if snr_db is None else round(snr_db * _STEPS_A_DB) for snr_db in needed_db))

    @property
    def needed_db(self) -> list[float | None]:
        """The same in dB."""
        return [None if steps is None else steps / _STEPS_A_DB for steps in self.needed_steps]

    @cached_property
    def tables(self) -> tuple[Table]:
        """Its ROM: for each profile, the least SNR code that is no lower. The highest code stands for never."""
        needed_db = np.array([np.inf if snr_db is None else snr_db for snr_db in self.needed_db])
        codes = np.ceil(needed_db * CODES_A_DB + CODE_OF_0_DB).clip(1, SNR_FORMAT.max)
        return (Table("modes_switch_snr", SNR_FORMAT, codes.astype(np.int64)),)
