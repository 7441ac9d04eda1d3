"""The part of tuser that chooses a symbol's tables in the demapper: its bank, and its SNR if the demapper takes one."""

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.fixed.snr_code import snr_codes
from refmodel.stream.port import SNR_FIELD, Port, UserField


def bank_field(demapper: Demapper) -> UserField:
    """The lowest bits, which name the bank."""
    return UserField("bank", choices=demapper.banks)


def choice_fields(demapper: Demapper) -> tuple[UserField, ...]:
    """All of them, the lowest first."""
    if demapper.snr_bins:
        return (bank_field(demapper), SNR_FIELD)
    return (bank_field(demapper),)


def choice_on(port: Port, banks: np.ndarray | int, snr_db: np.ndarray | float) -> np.ndarray:
    """The tuser of a port with those fields, for banks and SNRs that broadcast together."""
    if port.carries_snr:
        return port.pack_user(bank=np.asarray(banks), snr_code=snr_codes(snr_db))
    return port.pack_user(bank=np.asarray(banks))
