"""What a user's own demapper needs beyond the parameters of ours. See docs/reference/rom-formats.md."""

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.fixed.snr_code import CODE_OF_0_DB, CODES_A_DB
from refmodel.spec import Spec
from refmodel.stream.parameters import Constant


def demapper_constants(spec: Spec, demapper: Demapper) -> list[Constant]:
    """Their names lack the block's."""
    profiles = [bank // len(spec.bank_snrs_db()) for bank in range(demapper.banks)]
    snrs_mdb = [round(1000 * snr_db) for profile in dict.fromkeys(profiles) for snr_db in spec.bank_snrs_db(profile)]
    constants = [
        Constant("METHOD", demapper.method, "its section of docs/blocks/demapper.md"),
        Constant("GAIN_FRAC", demapper.gain_frac, "fractional bits of a gain"),
        Constant("LLR_SIGN", spec.llr_sign, "1: an LLR is ln P(0)/P(1); -1: its negative. LANE_NEGATED holds it"),
        Constant("BANK_PROFILES", profiles, "For each bank: its profile"),
    ]
    if not demapper.snr_bins:
        about = "For each bank: its SNR, in thousandths of a dB"
        constants.append(Constant("BANK_SNRS_MDB", snrs_mdb, about))
    for index, curve in enumerate(demapper.curves):
        name = curve.table.name.removeprefix("demapper_").upper()
        constants.append(Constant(f"{name}_INDEX", index, "this table's entry in the lists TABLE_..."))
    return constants + _snr_input(demapper)


def _snr_input(demapper: Demapper) -> list[Constant]:
    if not demapper.snr_bins:
        return []
    return [
        Constant("SNR_CODES_A_DB", CODES_A_DB, "steps of the SNR code in one dB"),
        Constant("SNR_CODE_OF_0_DB", CODE_OF_0_DB, "the code of 0 dB. Code 0 stands for no signal"),
        Constant("RUNG_CODES", list(demapper.snr_bins.bin_codes), "For each SNR bin: the SNR code it was made for"),
    ]
