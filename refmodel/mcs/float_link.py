"""A scheme on the air with exact LLRs. It needs no tables and no matcher, so it can try what has not been built."""

from functools import partial

import numpy as np

from refmodel.framing import Code
from refmodel.golden.llr import exact_llrs
from refmodel.mcs.code_words import on_the_air
from refmodel.mcs.scheme import Scheme, Share
from refmodel.mcs.waterfall import needed_db, waterfall
from refmodel.spec import Spec

_SEED_OF_THE_DATA = 101


def simulated_snr_db(spec: Spec, scheme: Scheme, code: Code, frames: int) -> float | None:
    """The SNR at which a tenth of the frames fail on the spec's channel. `code` is the scheme's, with a decoder."""
    return needed_db(waterfall(spec, partial(_lost, spec, scheme, code), code.n, scheme.ideal_db, frames))


def _lost(spec: Spec, scheme: Scheme, code: Code, snr_db: float, batch: int, frames: int) -> np.ndarray:
    """The labels are drawn, and each LLR is turned where the label's bit differs from that of a random code word.

    The decoder then meets the channel that a matcher and a scrambler would give it.
    """
    air, places = on_the_air(spec, snr_db, batch, frames)
    rng = np.random.default_rng([spec.seed, _SEED_OF_THE_DATA, batch])
    points = np.zeros(spec.grid.shape(len(air.noise)), complex)
    sent = []
    for share, its_symbols in zip(scheme.shares, _symbols_of_each(scheme.shares), strict=True):
        constellation, its_places = share.channels.constellation, places[:, its_symbols]
        labels = constellation.sample(rng, its_places.shape)
        points.flat[its_places] = constellation.points[labels]
        sent.append((constellation, its_places, labels))

    received, snrs_db = air.equalized(points)
    levels: list[np.ndarray] = []
    for constellation, its_places, labels in sent:
        its_snrs_db = snrs_db.take(its_places) if snrs_db.ndim else snrs_db
        llrs = exact_llrs(constellation, received.take(its_places), its_snrs_db)
        levels += list(np.moveaxis(llrs * (1 - 2 * constellation.label_bits)[labels], -1, 0))

    information = rng.integers(0, 2, (frames, code.k))
    for_zeros = np.hstack([levels[level] for level in scheme.order])
    decoded = code.decode(for_zeros * (1 - 2 * code.encode(information)))
    return (decoded != information).any(axis=1)[None]


def _symbols_of_each(shares: tuple[Share, ...]) -> list[np.ndarray]:
    """Which of a code word's symbols each share has. They are mixed evenly, so that all meet the same fades."""
    along_the_word = np.concatenate([(np.arange(share.symbols) + 0.5) / share.symbols for share in shares])
    symbols = along_the_word.argsort(kind="stable").argsort()
    return np.split(symbols, np.cumsum([share.symbols for share in shares[:-1]], dtype=int))
