"""The two checks of every testbench: bit for bit against the fixed model, and within a bound of the float one."""

from collections.abc import Sequence

import numpy as np

from refmodel.stream.beats import Beats, Traffic

SIGNALS = ("tdata", "tlast", "tuser")
HALF_A_STEP = 0.5 + 1e-6
"""The most that one rounding moves a code, with room for the float model's own error."""
_NOISE_ALLOWANCE = 2
"""How many times its predicted power an error may have."""


def check_bits(port: str, inputs: Traffic, expected: Beats, got: Beats, signals: Sequence[str] = SIGNALS) -> None:
    """Compare these signals of one output. Fails with the first mismatch: its input, and what was expected and got."""
    count = min(len(expected), len(got))
    differs = {
        "tlast": expected.last[:count] != got.last[:count],
        "tuser": expected.user[:count] != got.user[:count],
    }
    if "tdata" in signals:  # otherwise `got` may have no lanes
        differs["tdata"] = (expected.data[:count] != got.data[:count]).any(axis=1)
    wrong = np.flatnonzero(np.any([differs[signal] for signal in signals], axis=0))  # none, for no signals
    if wrong.size:
        beat = int(wrong[0])
        frame = int(expected.last[:beat].sum())
        lines = [
            f"{wrong.size} of {count} beats on {port} differ. The first mismatch is beat {beat}, in frame {frame}:",
            *_causes(inputs, len(expected), beat, frame),
            f"  expected {_show(expected, beat, signals)}",
            f"  got      {_show(got, beat, signals)}",
        ]
        raise AssertionError("\n".join(lines))
    check_length(port, expected, got)


def check_length(port: str, expected: Beats, got: Beats) -> None:
    """Fails unless the output gave as many beats as the model."""
    assert len(got) == len(expected), f"{port} gave {len(got)} beats, where {len(expected)} were expected"


def _show(beats: Beats, index: int, signals: Sequence[str] = SIGNALS) -> str:
    """One beat, without the signals that were not compared."""
    shown = {
        "tdata": str(beats.data[index].tolist()),
        "tuser": f"tuser={beats.user[index]}",
        "tlast": f"tlast={int(beats.last[index])}",
    }
    return " ".join(text for signal, text in shown.items() if signal in signals)


def _causes(inputs: Traffic, output_beats: int, beat: int, frame: int) -> list[str]:
    """What each input held for an output's beat: the same beat if they are equally long, and otherwise the frame."""
    lines = []
    for name, beats in inputs.items():
        frames = beats.frames()
        if len(beats) == output_beats:
            lines.append(f"  input    {_show(beats, beat)} on {name}")
        elif frame < len(frames):
            cause = frames[frame]
            lines.append(f"  input    frame {frame} on {name}: {len(cause)} beats, from {_show(cause, 0)}")
    return lines


def at_most(what: str, value: float, bound: float) -> str:
    """Fails past the bound; otherwise returns the figure as a line for the user."""
    line = f"{what} {value:.3g} (bound {bound:.3g})"
    assert value <= bound, f"against the float model: {line}"
    return line


def mean_power(signal: np.ndarray) -> float:
    """The mean of |signal|^2."""
    return float(np.mean(abs(signal) ** 2))


def _ratio_db(signal: float, noise: float) -> float:
    return 10 * np.log10(max(signal, 1e-30) / max(noise, 1e-30))


def check_sqnr(got: np.ndarray, reference: np.ndarray, predicted_noise: float) -> str:
    """The error may have twice the power that the word lengths predict. Returns the SQNR as a line for the user."""
    signal = mean_power(reference)
    noise = mean_power(got - reference)
    allowed = _NOISE_ALLOWANCE * predicted_noise
    line = f"SQNR {_ratio_db(signal, noise):.1f} dB (bound {_ratio_db(signal, allowed):.1f})"
    assert noise <= allowed, f"against the float model: {line}"
    return line


def check_detections(detected: np.ndarray, power: np.ndarray, threshold: np.ndarray, margin: np.ndarray | float) -> str:
    """The same decisions (frames, N) as in float, except where the two amplitudes lie within `margin` of each other."""
    close = abs(np.sqrt(power) - np.sqrt(threshold.clip(0))) <= margin
    wrong = np.argwhere((detected != (power > threshold)) & ~close)
    assert not wrong.size, (
        f"against the float model: {len(wrong)} decisions differ, first (frame, cell) {wrong[0].tolist()}"
    )
    return f"the same {(detected & ~close).sum()} detections; {close.sum()} of {close.size} cells within the margin"


def as_complex(beats: Beats, length: int) -> np.ndarray:
    """Beats of I and Q as complex codes, of shape (frames, length)."""
    i, q = beats.data.T
    return (i + 1j * q).reshape(-1, length)
