"""The checks of what a user feeds to a core's model. Within a graph, the stages trust each other."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from refmodel.errors import require
from refmodel.fixed.signals import spread_over
from refmodel.stream.context import Settings
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.port import Port


def checked_streams(inputs: Streams, ports: Mapping[str, Port]) -> Streams:
    """The same with int64 codes, and with a value of each field for each beat. An empty input is left out."""
    for name in inputs:
        require(name in ports, f"there is no input {name}: the inputs are {', '.join(ports)}")
    checked = {name: _checked_frames(frames, ports[name], name) for name, frames in inputs.items()}
    return {name: frames for name, frames in checked.items() if len(frames.codes)}


def check_joined(inputs: Streams, joined: Sequence[str], ports: Mapping[str, Port]) -> None:
    """Of inputs that are read side by side, a piece must have equally much, since none is kept for the next piece."""
    counts = {name: len(inputs[name].codes) for name in joined if name in inputs}
    if not counts:
        return
    counts |= {name: 0 for name in joined if name not in inputs and ports[name].default is None}
    told = " and ".join(f"{name} has {count}" for name, count in counts.items())
    require(len(set(counts.values())) == 1, f"these inputs go together, but {told}: give equally many in each piece")


def check_settings(settings: Settings, limits: Mapping[str, int]) -> None:
    """`limits` has the highest value of each setting that there is."""
    for name, values in settings.items():
        require(name in limits, f"there is no setting {name}: the settings are {', '.join(limits) or 'none'}")
        _whole_numbers(values, limits[name], f"the setting {name}")


def _checked_frames(frames: Frames, port: Port, name: str) -> Frames:
    require(isinstance(frames, Frames), f"{name} takes Frames, not {type(frames).__name__}: pass Frames(codes)")
    codes = port.format.checked(frames.codes, name)
    axes = ["frames" if port.frame else "beats", *map(str, port.code_shape)]
    fits = codes.ndim == len(axes) and codes.shape[1:] == port.code_shape
    require(fits, f"{name} takes shape ({', '.join(axes)}), not {codes.shape}")

    beats = (len(codes), *port.frame_shape)
    highest = {field.name: (field.choices or 1 << field.width) - 1 for field in port.user}
    fields = {}
    for field, values in frames.fields.items():
        require(field in highest, f"{name} has no field {field}: its fields are {', '.join(highest)}")
        called = f"the field {field} of {name}"
        fields[field] = spread_over(_whole_numbers(values, highest[field], called), beats, called)
    last = None if frames.last is None else spread_over(np.asarray(frames.last, bool), beats, f"`last` of {name}")
    return Frames(codes, fields, last)


def _whole_numbers(values: ArrayLike, highest: int, called: str) -> np.ndarray:
    numbers = np.asarray(values)
    is_right = numbers.dtype.kind in "biu" and ((numbers >= 0) & (numbers <= highest)).all()
    require(is_right, f"{called} takes whole numbers from 0 to {highest}")
    return numbers.astype(np.int64)
