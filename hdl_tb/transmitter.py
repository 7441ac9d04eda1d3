"""The transmitter's samples against the float modulator."""

import numpy as np

from hdl_tb.modulator import check_samples
from refmodel.cores.common.core import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design
from refmodel.eda.bench_job import note_skipped
from refmodel.fixed.monitor import Monitor


def check(design: Design, case: Case, got: Traffic) -> str:
    """A frame that saturates within the IFFT has no float counterpart. The model says which do, and not the core."""
    labels = case.inputs["s_axis_fec"]
    codes = design.mapper(labels.data[:, 0], labels.user).reshape(-1, design.modulator.subcarriers, 2)
    clean = [index for index, frame in enumerate(codes) if not _saturates_ifft(design, frame)]
    assert clean, "against the float model: every typical frame saturates within the IFFT, whose words are too narrow"
    if len(clean) < len(codes):
        note_skipped("the float check of some frames", "they saturate within the IFFT")

    points = design.mapper.values[labels.user, labels.data[:, 0]]
    symbols = points.reshape(len(codes), -1) / design.mapper.output_format.lsb
    length = len(got["m_axis"]) // len(codes)
    frames = [got["m_axis"][index * length : (index + 1) * length] for index in clean]
    return check_samples(design, symbols[clean], Beats.joined(frames))


def _saturates_ifft(design: Design, symbols: np.ndarray) -> bool:
    monitor = Monitor()
    design.modulator.ifft.inverse(design.modulator.padded(symbols), monitor)
    return monitor.saturated > 0
