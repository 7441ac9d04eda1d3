"""The two checks of every bench: bit for bit against the fixed model, and within a bound of the float one."""

from collections.abc import Sequence

import numpy as np

from refmodel.cores.streams import Beats, Traffic

SIGNALS = ("tdata", "tlast", "tuser")


def _show(beats: Beats, index: int) -> str:
    return f"{beats.data[index].tolist()} tuser={beats.user[index]} tlast={int(beats.last[index])}"


def check_bits(port: str, inputs: Traffic, expected: Beats, got: Beats, signals: Sequence[str] = SIGNALS) -> None:
    """Fails with the first mismatch: its input, and what was expected and got."""
    count = min(len(expected), len(got))
    differs = {
        "tdata": (expected.data[:count] != got.data[:count]).any(axis=1),
        "tlast": expected.last[:count] != got.last[:count],
        "tuser": expected.user[:count] != got.user[:count],
    }
    wrong = np.flatnonzero(np.any([differs[signal] for signal in signals], axis=0))
    if wrong.size:
        beat = int(wrong[0])
        frame = int(expected.last[:beat].sum())
        lines = [
            f"{wrong.size} of {count} beats on {port} differ. The first mismatch is beat {beat}, in frame {frame}:"
        ]
        for name, beats in inputs.items():
            if len(beats) == len(expected):
                lines.append(f"  input    {_show(beats, beat)} on {name}")
            elif frame < len(frames := beats.frames()):
                lines.append(
                    f"  input    frame {frame} on {name}: {len(frames[frame])} beats, from {_show(frames[frame], 0)}"
                )
        raise AssertionError(
            "\n".join([*lines, f"  expected {_show(expected, beat)}", f"  got      {_show(got, beat)}"])
        )
    assert len(got) == len(expected), f"{port} gave {len(got)} beats, where {len(expected)} were expected"


def at_most(what: str, value: float, bound: float) -> str:
    """Fails past the bound; otherwise returns the figure as a line for the user."""
    line = f"{what} {value:.3g} (bound {bound:.3g})"
    assert value <= bound, f"against the float model: {line}"
    return line


def mean_power(signal: np.ndarray) -> float:
    return float(np.mean(abs(signal) ** 2))


def check_sqnr(got: np.ndarray, reference: np.ndarray, predicted_noise: float) -> str:
    """The error may be twice what the word lengths predict."""
    signal, noise = mean_power(reference), mean_power(got - reference)
    sqnr, bound = (10 * np.log10(max(signal, 1e-30) / max(power, 1e-30)) for power in (noise, 2 * predicted_noise))
    line = f"SQNR {sqnr:.1f} dB (bound {bound:.1f})"
    assert noise <= 2 * predicted_noise, f"against the float model: {line}"
    return line


def check_detections(detected: np.ndarray, power: np.ndarray, threshold: np.ndarray, margin: np.ndarray | float) -> str:
    """The same decisions as in float, except where the two amplitudes lie within `margin` of each other."""
    close = abs(np.sqrt(power) - np.sqrt(threshold.clip(0))) <= margin
    wrong = np.argwhere((detected != (power > threshold)) & ~close)
    assert not wrong.size, (
        f"against the float model: {len(wrong)} decisions differ, first (frame, cell) {wrong[0].tolist()}"
    )
    return f"the same {(detected & ~close).sum()} detections; {close.sum()} of {close.size} cells within the margin"


def as_complex(beats: Beats, length: int) -> np.ndarray:
    """(frames, length) codes."""
    return (beats.data @ [1, 1j]).reshape(-1, length)
