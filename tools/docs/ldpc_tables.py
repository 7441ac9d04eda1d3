"""What the bit-true LDPC decoder loses against the float one, and where its error floor lies.

It prints the table of docs/blocks/ldpc_decoder.md, in about an hour of processor time. With arguments, it takes only
the rows whose names hold one of them. Both decoders get the same LLRs.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import refmodel
from refmodel.analysis.link.coded_chain import received_frames
from refmodel.analysis.link.error_rates import threshold_db
from refmodel.analysis.link.snr_gap import PairedErrors, snr_gap
from refmodel.build import make_design
from refmodel.design import Design
from refmodel.fec import FixedNrLdpc, NrLdpc, pas_frame
from refmodel.fixed.format import Format
from refmodel.framing import PasFrame
from refmodel.golden.link.binary_channel import noisy_llrs, snr_for_rate
from refmodel.mcs.waterfall import crossing_db
from refmodel.runtime.executor import Executor, executor

LUTS = Path(__file__).parents[2] / "luts"
TARGETS = (0.1, 0.001)
STEP_DB = 0.15
BATCH_FRAMES = 40
ENOUGH_ERRORS = 60
MOST_FRAMES = 30_000
FLOOR_FRAMES = 100_000
FLOOR_MARGIN_DB = 0.6
"""The floor is sought so far above the SNR for a frame error rate of 0.001."""
LLR_FORMAT = Format.parse("s8/3")

Source = Callable[[float, int], tuple[np.ndarray, np.ndarray]]
"""An SNR in dB and a batch's number -> its information bits, and their code words' LLRs."""


class Case(NamedTuple):
    """One row."""

    name: str
    code: NrLdpc
    source: Source
    ideal_db: float


def binary_batch(code: NrLdpc, snr_db: float, batch: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(batch)
    bits = rng.integers(0, 2, (BATCH_FRAMES, code.k))
    return bits, LLR_FORMAT.values(LLR_FORMAT.quantize(noisy_llrs(code.encode(bits), snr_db, rng)))


def demapped_batch(design: Design, frame: PasFrame, snr_db: float, batch: int) -> tuple[np.ndarray, np.ndarray]:
    received = received_frames(design, frame, 0, snr_db, batch, BATCH_FRAMES)
    return received.information, frame.code_word_llrs(received.fixed_llrs)


def cases() -> Iterator[Case]:
    for k, n in ((1000, 4752), (1584, 4752), (3600, 4752), (4390, 4752), (4000, 12000)):
        code = NrLdpc(k, n)
        yield Case("binary", code, partial(binary_batch, code), snr_for_rate(k / n))
    pas = refmodel.load_spec(settings=["constellation.family=pas", "constellation.snr_db=14"])
    designs = {
        "the default": lambda: refmodel.load(LUTS / "fr2-100mhz"),
        "`fading`": lambda: refmodel.load(LUTS / "fading"),
        "`pas` at 14 dB": lambda: make_design(pas),
    }
    for name, make in designs.items():
        design = make()
        frame = pas_frame(design)
        ideal_db = threshold_db(design.constellation, design.spec.channel, frame)
        yield Case(name, NrLdpc(frame.code.k, frame.code.n), partial(demapped_batch, design, frame), ideal_db)


def lost_frames(case: Case, snr_db: float, batch: int, with_float: bool) -> np.ndarray:
    """(4, frames): lost in float, lost by the bit-true decoder, flagged by it, and its iterations."""
    bits, llrs = case.source(snr_db, batch)
    fixed = FixedNrLdpc(case.code.k, case.code.n).decode_with_flags(llrs)
    in_float = case.code.decode(llrs) if with_float else bits
    return np.array([(in_float != bits).any(axis=1), (fixed.bits != bits).any(axis=1), fixed.failed, fixed.iterations])


def point(pool: Executor, case: Case, snr_db: float, most_frames: int, with_float: bool = True) -> np.ndarray:
    """Near a rate of 0.1 it takes more errors than elsewhere, since they are cheap there."""
    results = []
    errors = np.zeros(2)
    tasks = ((case, snr_db, batch, with_float) for batch in range(most_frames // BATCH_FRAMES))
    for lost in pool.map(lost_frames, tasks):
        results.append(lost)
        errors += lost[:2].sum(axis=1)
        if errors.min() >= ENOUGH_ERRORS * (4 if len(results) < 75 else 1):
            break
    return np.hstack(results)


def row(pool: Executor, case: Case) -> list[str]:
    step_db = STEP_DB * (2 if "fading" in case.name else 1)
    errors_at: dict[float, PairedErrors] = {}
    iterations = []
    snr_db = case.ideal_db + step_db
    while not errors_at or max((last := [*errors_at.values()][-1]).in_float, last.fixed) >= min(TARGETS):
        in_float, fixed, _, its_iterations = point(pool, case, snr_db, MOST_FRAMES)
        errors_at[snr_db] = PairedErrors.of(in_float, fixed)
        iterations.append(its_iterations.mean())
        snr_db += step_db

    cells = [case.name, f"{case.code.k}, {case.code.n}", str(case.code.base_graph)]
    fixed_rates = {snr_db: errors.fixed for snr_db, errors in errors_at.items()}
    for target in TARGETS:
        gap, needed_db = snr_gap(errors_at, target), crossing_db(fixed_rates, target)
        assert gap and needed_db is not None
        cells += [
            f"{gap.value:z.2f} ({gap.low:z.2f} to {gap.high:z.2f})",
            f"{np.interp(needed_db, [*errors_at], iterations):.1f}",
        ]
    _, fixed, flagged, _ = point(pool, case, needed_db + FLOOR_MARGIN_DB, FLOOR_FRAMES, with_float=False)
    return [*cells, f"{fixed.sum()}, {flagged.sum()}"]


def main(words: list[str]) -> None:
    heading = ["LLRs", "k, n", "graph", "loss at 0.1, dB", "iterations", "loss at 0.001, dB", "iterations", "floor"]
    print(f"| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    with executor() as pool:
        for case in cases():
            if not words or any(word in f"{case.name} {case.code.k}" for word in words):
                print(f"| {' | '.join(row(pool, case))} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
