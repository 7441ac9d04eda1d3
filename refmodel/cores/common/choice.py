"""The part of tuser that chooses a symbol's tables in the demapper: its bank, and its SNR if the demapper takes one."""

import numpy as np

from refmodel.cores.common.port import SNR_FIELD, UserField
from refmodel.design import Design


def bank_field(design: Design) -> UserField:
    """The lowest bits, which name the bank."""
    return UserField("bank", choices=design.demapper.banks)


def choice_fields(design: Design) -> tuple[UserField, ...]:
    """All of them, the lowest first."""
    if design.demapper.ladder:
        return (bank_field(design), SNR_FIELD)
    return (bank_field(design),)


def choice_of(design: Design, banks: np.ndarray | int, snr_db: np.ndarray | float) -> np.ndarray:
    """Their value for these banks and SNRs, which broadcast together."""
    if design.demapper.ladder:
        return design.demapper.snr_codes(snr_db) << bank_field(design).width | banks
    return np.asarray(banks)
