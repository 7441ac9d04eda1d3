"""The whole radar as far as the list against the float one, from the same samples."""

import numpy as np

from hdl_tb.ofdm.front_end import adc_frames
from hdl_tb.radar.target_list import allowed_place_error, place_errors, records_of
from hdl_tb.scoreboard import mean_power
from refmodel.analysis import rounding_noise
from refmodel.analysis.radar.decision_margins import list_share, threshold_gain
from refmodel.analysis.radar.float_radar import FloatMap, float_map, float_weights
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case

_SIGMAS = 5
_CLEAR_MARGINS = 30
"""A peak so many margins high has its place moved by less than a tenth of a bin."""


def check(design: Design, case: Case, got: Traffic) -> str:
    """Each record is a detection in float, and each target that is clear in float has a record in its place.

    The margin, in amplitude, is 5 standard deviations of the error that the word lengths predict.
    """
    doppler = design.spec.doppler
    samples = adc_frames(design, case.inputs["s_axis"])[:: doppler.symbols_apart]
    labels = case.inputs["s_axis_labels"]
    weights = float_weights(design)[labels.user, labels.data[:, 0]].reshape(-1, design.spec.grid.used)
    profiles = labels.user[:: design.spec.grid.used * doppler.symbols_apart]

    clear_targets = 0
    lists = records_of(got["m_axis"])
    for number, records in enumerate(lists):
        symbols = slice(number * doppler.symbols, (number + 1) * doppler.symbols)
        used = (samples[symbols], weights[:: doppler.symbols_apart][symbols])
        in_float = float_map(design, used[0] * design.front_end.input_format.lsb, used[1], profiles[symbols][0])
        margin = _SIGMAS * np.sqrt(_predicted_noise(design, *used, in_float))
        _check_records(design, records, in_float, margin)
        clear_targets += _check_clear_targets(design, records, in_float, margin)
    return f"{sum(map(len, lists))} records are detections in float; all {clear_targets} clear targets are in place"


def _predicted_noise(design: Design, samples: np.ndarray, weights: np.ndarray, in_float: FloatMap) -> float:
    """The error power of a cell's amplitude, for samples as complex codes."""
    ofdm = design.spec.ofdm
    rx_power = mean_power(samples) * (design.front_end.gain * ofdm.fft_size) ** 2 / ofdm.grid.used
    rx_noise = rounding_noise.front_end_noise(design, mean_power(samples))
    weight_power = mean_power(weights) / design.reference.output_format.lsb**2
    weight_noise = rx_power * rounding_noise.ROUNDING / weight_power  # as if the received subcarriers had it
    in_profile = rounding_noise.profile_noise(design, rx_power, weight_power, rx_noise + weight_noise)
    if design.doppler is None:
        return in_profile
    return rounding_noise.map_noise(design, float(in_float.power.mean()), in_profile)


def _doubt(design: Design, threshold: np.ndarray, margin: float) -> np.ndarray:
    """How near to its threshold a cell's amplitude may be decided either way."""
    from_the_cells = margin * (1 + threshold_gain(design))
    return from_the_cells + np.sqrt(threshold) * list_share(design)


def _cells(design: Design, range_bins: np.ndarray, velocity_bins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the range bins in which these places lie."""
    symbols = design.spec.doppler.symbols
    rows = (np.floor(velocity_bins + 0.5).astype(int) + symbols // 2) % symbols
    return rows, np.floor(range_bins + 0.5).astype(int)


def _check_records(design: Design, records: np.ndarray, in_float: FloatMap, margin: float) -> None:
    rows, columns = _cells(design, records[:, 0], records[:, 1])
    assert np.isin(columns, design.spec.geometry.searched_bins).all(), (
        "against the float model: a record is outside the span"
    )
    amplitude = np.sqrt(in_float.power[rows, columns])
    threshold = in_float.threshold[rows, columns - design.spec.geometry.searched_bins.start]
    listed = np.sqrt(design.range_doppler.output_format.values(records[:, 2]))
    assert (abs(listed - amplitude) <= margin).all(), "against the float model: a record has another power"
    is_detection = amplitude >= np.sqrt(threshold) - _doubt(design, threshold, margin)
    assert is_detection.all(), "against the float model: a record is no detection"


def _check_clear_targets(design: Design, records: np.ndarray, in_float: FloatMap, margin: float) -> int:
    """Returns how many there are. A full list may have had no room for some, so it has none."""
    if len(records) == design.target_list.max_targets:
        return 0
    range_bins, velocity_bins, power = in_float.peaks
    rows, columns = _cells(design, range_bins, velocity_bins)
    searched = (columns - design.spec.geometry.searched_bins.start).clip(0, len(design.spec.geometry.searched_bins) - 1)
    threshold = in_float.threshold[rows, searched]
    # Twice the threshold, since a peak between two cells may be listed from the other, which has its own.
    surely_detected = 2 * np.sqrt(threshold) + _doubt(design, threshold, margin)
    is_clear = np.sqrt(power) > np.maximum(surely_detected, _CLEAR_MARGINS * margin)
    errors = place_errors(design, records[:, None], range_bins[is_clear], velocity_bins[is_clear])
    is_listed = (errors <= 2 * allowed_place_error(design)).any(axis=0)
    assert is_listed.all(), f"against the float model: no record at range bin {range_bins[is_clear][~is_listed][0]:.2f}"
    return int(is_clear.sum())
