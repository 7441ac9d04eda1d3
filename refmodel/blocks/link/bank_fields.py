"""The part of tuser that chooses a symbol's tables in the demapper: its bank, and its SNR if the demapper takes one."""

import numpy as np

from refmodel.design import Design
from refmodel.fixed.snr_code import snr_codes
from refmodel.stream.port import SNR_FIELD, Port, UserField


def bank_field(design: Design) -> UserField:
    """The lowest bits, which name the bank."""
    return UserField("bank", choices=design.demapper.banks)


def choice_fields(design: Design) -> tuple[UserField, ...]:
    """All of them, the lowest first."""
    if design.demapper.ladder:
        return (bank_field(design), SNR_FIELD)
    return (bank_field(design),)


def choice_on(port: Port, banks: np.ndarray | int, snr_db: np.ndarray | float) -> np.ndarray:
    """The tuser of a port with those fields, for banks and SNRs that broadcast together."""
    if port.carries_snr:
        return port.pack_user(bank=np.asarray(banks), snr_code=snr_codes(snr_db))
    return port.pack_user(bank=np.asarray(banks))
