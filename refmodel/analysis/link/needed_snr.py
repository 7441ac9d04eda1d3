"""The loss report past the GMI: the SNR that float and fixed need with the LDPC code, and the decoder's share."""

from functools import partial

import numpy as np

from refmodel.analysis.link.coded_chain import received_frames
from refmodel.analysis.link.error_rates import threshold_db
from refmodel.analysis.link.snr_gap import PairedErrors, snr_gap
from refmodel.analysis.measurement import Measurement
from refmodel.blocks.preload import import_kernels
from refmodel.cores.mode_table import ModeTable
from refmodel.design import Design
from refmodel.fec import pas_frame
from refmodel.framing import PasFrame
from refmodel.mcs.code_words import subcarriers_a_word
from refmodel.mcs.waterfall import TARGET_FER, needed_db, waterfall
from refmodel.runtime.executor import on_threads
from refmodel.runtime.progress import Progress, quiet

NOTABLE_DECODER_LOSS_DB = 0.2
"""A decoder that surely loses more gets a warning."""
AT_NO_SNR = f"its bit-true receiver gets below a frame error rate of {TARGET_FER:g} at no SNR"
_USUAL_FRAMES = 300
_LEAST_FRAMES = 100
_USUAL_WORK = 792 * 64
"""Of a frame's exact LLRs: its symbols times the constellation's points. With more, fewer frames are taken."""


class Gap(Measurement):
    """How much more SNR one receiver needs than another, in dB, with its 95% interval."""

    value: float
    low: float
    high: float


class NeededSnr(Measurement):
    """For a frame error rate of TARGET_FER in the first profile. A figure is None if that rate is never reached."""

    n: int
    k: int
    data_rate: float
    """Data bits in a symbol."""
    frames: int
    """At each SNR near that rate."""
    float_db: float | None
    """With exact LLRs and the float decoder."""
    fixed_db: float | None
    """Through the bit-true chain and the bit-true decoder."""
    gap: Gap | None
    decoder_gap: Gap | None
    """What the bit-true decoder needs more than the float one, on the bit-true chain's LLRs."""


_IN_FLOAT, _FLOAT_DECODER, _FIXED = range(3)
"""The receivers. The second has the bit-true chain's LLRs."""


def needed_snr(design: Design, frames: int | None = None) -> NeededSnr | None:
    """Climb in SNR until all three receivers have passed the target. None for a design without an LDPC code."""
    if design.ldpc_decoder is None:
        return None
    in_float, fixed = pas_frame(design), pas_frame(design, fixed=True)
    frames = frames or affordable_frames(design)
    ideal_db = threshold_db(design.constellation, design.spec.channel, in_float)
    lost_at = waterfall(design.spec, partial(_lost, design, in_float, fixed), fixed.code.n, ideal_db, frames)
    return NeededSnr(
        n=fixed.code.n,
        k=fixed.code.k,
        data_rate=fixed.data_bits / fixed.symbols,
        frames=frames,
        float_db=needed_db(lost_at, _IN_FLOAT),
        fixed_db=needed_db(lost_at, _FIXED),
        gap=_gap(lost_at, _IN_FLOAT),
        decoder_gap=_gap(lost_at, _FLOAT_DECODER),
    )


def mode_table(design: Design, progress: Progress = quiet) -> ModeTable | None:
    """The SNR that each profile needs. None for a design without modes, or without the LDPC code."""
    if not design.spec.profiles.modes or design.ldpc_decoder is None:
        return None
    import_kernels()
    profiles = range(len(design.profiles))
    needed = []
    with on_threads() as threads:
        for snr_db in threads.map(fixed_snr_db, ((design, profile) for profile in profiles)):
            needed.append(snr_db)
            progress("measuring the SNR of each mode", len(needed), len(profiles))
    return ModeTable.of(needed)


def dead_modes(design: Design) -> list[str]:
    """A clause for each mode that cannot be used."""
    needed_db = design.modes.needed_db if design.modes else []
    return [f"profile {number} does not work: {AT_NO_SNR}" for number, snr_db in enumerate(needed_db) if snr_db is None]


def fixed_snr_db(design: Design, profile: int) -> float | None:
    """`fixed_db` alone, for any profile."""
    frame = pas_frame(design, profile, fixed=True)

    def lost(snr_db: float, batch: int, frames: int) -> np.ndarray:
        received = received_frames(design, frame, profile, snr_db, batch, frames)
        return (frame.code.decode(frame.code_word_llrs(received.fixed_llrs)) != received.information).any(axis=-1)[None]

    ideal_db = threshold_db(design.constellations[profile], design.spec.channel, frame)
    return needed_db(waterfall(design.spec, lost, frame.code.n, ideal_db, affordable_frames(design, profile)))


def affordable_frames(design: Design, profile: int = 0) -> int:
    """At each SNR near the target."""
    work = subcarriers_a_word(design.spec) * len(design.constellations[profile].points)
    return max(min(_USUAL_FRAMES, _USUAL_FRAMES * _USUAL_WORK // work), _LEAST_FRAMES)


def _gap(lost_at: dict[float, np.ndarray], receiver: int) -> Gap | None:
    """From this receiver to the bit-true one."""
    gap = snr_gap(
        {snr_db: PairedErrors.of(lost[receiver], lost[_FIXED]) for snr_db, lost in lost_at.items()}, TARGET_FER
    )
    return Gap(**gap._asdict()) if gap else None


def _lost(design: Design, in_float: PasFrame, fixed: PasFrame, snr_db: float, batch: int, frames: int) -> np.ndarray:
    """(receivers, frames). A frame is lost if an information bit is wrong."""
    received = received_frames(design, in_float, 0, snr_db, batch, frames)
    float_llrs, fixed_llrs = map(in_float.code_word_llrs, (received.float_llrs, received.fixed_llrs))
    decoded = [in_float.code.decode(float_llrs), in_float.code.decode(fixed_llrs), fixed.code.decode(fixed_llrs)]
    return (np.array(decoded) != received.information).any(axis=-1)
