"""What a model takes and gives on one stream: arrays of codes, in well-formed frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from refmodel.stream.beats import Beats
from refmodel.stream.long_frames import lengthened
from refmodel.stream.port import Port


@dataclass(frozen=True)
class Frames:
    """Unlike `Beats`, they hold no wrong tlast and no flag, and they may have any leading axes."""

    codes: np.ndarray
    """tdata, of shape (..., *port.code_shape)."""
    fields: Mapping[str, np.ndarray] = field(default_factory=dict)
    """Fields of tuser by name, such as `profile`. Each broadcasts to one value for each beat."""
    last: np.ndarray | None = None
    """tlast, for a stream whose frames differ in length. Its codes then have one axis of beats."""

    def get(self, name: str) -> np.ndarray:
        """One field of tuser. It is 0 if it was left out."""
        return np.asarray(self.fields.get(name, 0))

    def of_each_frame(self, name: str) -> np.ndarray:
        """A field that is read with a frame's first beat: one value for all frames, or one for each."""
        values = self.get(name)
        return values[..., 0] if values.ndim else values

    @classmethod
    def of_beats(cls, port: Port, beats: Beats) -> "Frames":
        """From well-formed traffic without a long prefix. As in a core, a profile past the last is the last."""
        fields = port.unpack_user(beats.user.reshape(-1, *port.frame_shape))
        if port.selector and port.selector.choices:
            fields[port.selector.name] = np.minimum(fields[port.selector.name], port.selector.choices - 1)
        return cls(beats.data.reshape(-1, *port.code_shape), fields)

    def beats(self, port: Port) -> Beats:
        """Frames along the first axis as traffic from a reset on, with those fields that the port has."""
        user = port.pack_user(**{name: self.get(name) for name in port.user_offsets})
        return lengthened(port, Beats.of_frames(self.codes, user))

    @classmethod
    def of_columns(cls, port: Port, columns: np.ndarray) -> "Frames":
        """The inverse of `columns`."""
        if not port.marks:
            return cls(columns)
        codes = columns[..., : port.lanes] if port.lanes > 1 else columns[..., 0]
        return cls(codes, {name: columns[..., port.lanes + index] for index, name in enumerate(port.marks)})

    def columns(self, port: Port) -> np.ndarray:
        """As a data file holds them, (..., *port.shape): the lanes, and then the fields that are results."""
        if not port.marks:
            return self.codes
        lanes = self.codes if port.lanes > 1 else self.codes[..., None]
        return np.concatenate([lanes, *(self.fields[name][..., None] for name in port.marks)], axis=-1)

    @classmethod
    def of_list(cls, frames: Sequence[np.ndarray], **fields: Sequence[int]) -> "Frames":
        """From frames that differ in length, and the value of each field for each of them."""
        lengths = [len(frame) for frame in frames]
        last = np.isin(np.arange(sum(lengths)), np.cumsum(lengths) - 1)
        return cls(np.concatenate(frames), {name: np.repeat(each, lengths) for name, each in fields.items()}, last)

    def cut_at_tlast(self) -> list["Frames"]:
        """The inverse of `of_list`: each frame by itself."""
        assert self.last is not None, "these frames have one length, and lie along an axis"
        ends = np.flatnonzero(self.last) + 1
        return [self.picked(slice(start, end)) for start, end in zip([0, *ends], ends, strict=False)]

    def picked(self, rows: slice) -> "Frames":
        """Some of the first axis. A field with one value for all of that axis keeps it."""
        fields = {name: self.get(name) for name in self.fields}
        fields |= {name: values[rows] for name, values in fields.items() if values.shape[:1] == self.codes.shape[:1]}
        return Frames(self.codes[rows], fields, None if self.last is None else self.last[rows])


Streams = dict[str, Frames]
"""Frames by the name of their port or net."""
