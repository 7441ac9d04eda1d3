"""The list of targets against the float one, on the same cells."""

import numpy as np

from hdl_tb.scoreboard import at_most
from refmodel.blocks.radar.target_list.model import PLACE_FRAC
from refmodel.design import Design
from refmodel.golden.radar.range_doppler import peaks
from refmodel.stream.beats import DETECTED, IS_TARGET, Beats, Traffic
from refmodel.stream.core import Case

_PLACE_ERROR_BINS = 0.1
"""The core's logarithm is straight within each octave, which moves the top of a main lobe by less than this."""


def records_of(beats: Beats) -> list[np.ndarray]:
    """For each list: (records, 3), with the range and the velocity in bins, and the power as a code."""
    steps = [2.0**-PLACE_FRAC, 2.0**-PLACE_FRAC, 1]
    return [each.data[each.user & IS_TARGET > 0] * steps for each in beats.frames()]


def place_errors(design: Design, records: np.ndarray, range_bins: np.ndarray, velocity_bins: np.ndarray) -> np.ndarray:
    """How far the records are from these places, in bins along the worse axis. All three broadcast."""
    symbols = design.spec.doppler.symbols
    across = (records[..., 1] - velocity_bins + symbols / 2) % symbols - symbols / 2
    return np.maximum(abs(records[..., 0] - range_bins), abs(across))


def allowed_place_error(design: Design) -> float:
    """In bins. A lobe is the wider, the less of the FFT the subcarriers fill, and its top the less certain."""
    ofdm = design.spec.ofdm
    return _PLACE_ERROR_BINS * (ofdm.fft_size / ofdm.grid.used) ** 2


def check(design: Design, case: Case, got: Traffic) -> str:
    """The same targets with the same powers, and nearly in the same places."""
    block = design.target_list
    border = int(block.has_map)
    columns = (block.origin + np.arange(block.input_shape[0])) % block.size
    errors = [np.zeros(1)]
    for cells, records in zip(case.inputs["s_axis"].frames(), records_of(got["m_axis"]), strict=True):
        power, detected = np.zeros((2, block.symbols, block.size))
        for whole_map, part in ((power, cells.data[:, -1]), (detected, cells.user & DETECTED)):
            whole_map[:, columns] = part.reshape(block.input_shape).T[border : border + block.symbols]
        expected = peaks(power, detected[:, design.spec.geometry.searched_bins] > 0, design.spec)
        range_bins, velocity_bins, powers = (each[: block.max_targets] for each in expected)

        assert records[:, 2].tolist() == powers.tolist(), "against the float model: other targets are listed"
        errors.append(place_errors(design, records, range_bins, velocity_bins))
    count = sum(map(len, errors[1:]))
    largest = np.concatenate(errors).max()
    return f"the same {count} targets; {at_most('largest error in bins', largest, allowed_place_error(design))}"
