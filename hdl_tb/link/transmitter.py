"""The transmitter's samples against the float modulator."""

import numpy as np

from hdl_tb.ofdm.modulator import check_samples
from refmodel.design import Design
from refmodel.eda.testbench_job import note_skipped
from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic) -> str:
    """A frame that saturates within the IFFT has no float counterpart. The model says which do, and not the core."""
    labels = case.inputs["s_axis_fec"]
    codes = design.mapper(labels.data[:, 0], labels.user).reshape(-1, design.modulator.grid.used, 2)
    is_clean = np.array([not _saturates_ifft(design, frame) for frame in codes])
    too_narrow = "every typical frame saturates within the IFFT, whose words are too narrow"
    assert is_clean.any(), f"against the float model: {too_narrow}"
    if not is_clean.all():
        note_skipped("the float check of some frames", "they saturate within the IFFT")

    points = design.mapper.values[labels.user, labels.data[:, 0]]
    symbols = points.reshape(len(codes), -1) / design.mapper.output_format.lsb
    return check_samples(design, symbols, got["m_axis"], is_clean)


def _saturates_ifft(design: Design, symbols: np.ndarray) -> bool:
    monitor = Monitor()
    design.modulator.ifft.inverse(design.modulator.padded(symbols), monitor)
    return monitor.saturated > 0
