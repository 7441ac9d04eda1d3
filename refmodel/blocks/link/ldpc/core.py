"""What the descriptors of the LDPC encoder and decoder share."""

import itertools
from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from refmodel.blocks.link.ldpc.engine import Engine, lanes_for
from refmodel.codes.nr_code import NrCode
from refmodel.spec import Spec
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.block import Block, Model
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Route
from refmodel.stream.frames import Frames
from refmodel.stream.parameters import ROM_FOLDER, Constant, Parameters, listed
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import WORD, word_count

_LEAST_DEPTH = 8


def depth_for(words: int) -> int:
    """Of a queue that holds so many."""
    return max(1 << (words - 1).bit_length(), _LEAST_DEPTH)


class LdpcBlock(Block[Model]):
    """A frame has the length of the longest profile's, and its first beat names its profile."""

    route = Route(selected_by="s_axis")
    if_absent = (
        "this design has no LDPC code: none fits its code word, the node is for a code of your own, "
        "or an earlier release built it"
    )
    flag: str
    """The lowest field of the output's tuser. A frame of the wrong length sets it."""

    def __init__(self, spec: Spec, model: Model, pads: bool = True) -> None:
        """Without `pads`, each frame ends with its profile's last word, on both sides, as the node needs."""
        super().__init__(spec, model)
        self.pads = pads

    @property
    @abstractmethod
    def engine(self) -> Engine:
        """Its datapath's sizes."""

    @property
    def codes(self) -> tuple[NrCode, ...]:
        """One for each profile."""
        return self.engine.codes

    @property
    def by_default(self) -> bool:
        return self.spec.asks_for_ldpc_cores

    @property
    def profile_field(self) -> UserField:
        """The part of tuser that names a frame's profile."""
        return UserField("profile", choices=len(self.codes))

    def word_port(self, bits: list[int], *user: UserField) -> Port:
        """For so many plain bits in each profile."""
        return Port(WORD, ("word",), user, frame=word_count(max(bits)), is_index=True, payload_bits=tuple(bits))

    def frame_beats(self, port_name: str) -> list[int]:
        """For each profile."""
        port = self.ports[port_name]
        return [port.beats if self.pads else word_count(bits) for bits in port.payload_bits]

    def queue_depth(self, frames: int) -> int:
        """In words, for so many frames ahead of the memory."""
        engine = self.engine
        return depth_for(frames * max(engine.words_of(code, engine.in_parts(code)) for code in self.codes))

    def shared_parameters(self, beat: int, queued_frames: int, queued_results: int, frames: int) -> Parameters:
        """The queues ahead of a memory and behind it hold at least so many frames, and the whole core `frames`."""
        engine, codes = self.engine, self.codes
        layers, circulants = engine.tables
        schedules = [engine.schedule(code) for code in codes]
        circulant_counts = [sum(len(layer.circulants) for layer in schedule) for schedule in schedules]
        result_words = [engine.words_of(code, engine.out_parts(code)) for code in codes]
        in_parts = [part for code in codes for part in engine.in_parts(code)]
        out_parts = [part for code in codes for part in engine.out_parts(code)]
        return ROM_FOLDER | {
            "LANES": engine.lanes,
            "ADDRESS_W": engine.address_bits,
            "FIELD_W": layers.format.width,
            "LAYERS": layers.depth,
            "CIRCULANTS": circulants.depth,
            "RESULT_DEPTH": depth_for(queued_results * max(result_words)),
            "PROFILES": len(codes),
            "PROFILE_W": self.profile_field.width,
            "LIFTING_SIZES": listed(code.lifting_size for code in codes),
            "USED_LANES": listed(lanes_for(code, engine.lanes) for code in codes),
            "FIRST_LAYERS": listed(itertools.accumulate(map(len, schedules[:-1]), initial=0)),
            "FIRST_CIRCULANTS": listed(itertools.accumulate(circulant_counts[:-1], initial=0)),
            "RESULT_STARTS": listed(engine.result_column * engine.words(code) for code in codes),
            "RESULT_WORDS": listed(result_words),
            "BEAT": beat,
            "QUEUE_DEPTH": self.queue_depth(queued_frames),
            "FRAMES": depth_for(frames),
            "IN_FRAMES": listed(self.frame_beats("s_axis")),
            "OUT_FRAMES": listed(self.frame_beats("m_axis")),
            "IN_COLUMNS": listed(part.columns for part in in_parts),
            "IN_ITEMS": listed(part.items for part in in_parts),
            "OUT_COLUMNS": listed(part.columns for part in out_parts),
            "OUT_ITEMS": listed(part.items for part in out_parts),
        }

    @property
    def constants(self) -> list[Constant]:
        return code_constants(self.codes)

    def by_profile(self, frames: Frames) -> Iterator[tuple[int, np.ndarray]]:
        """Each profile that some of these frames name with their first beat, and which of them do."""
        profiles = np.broadcast_to(frames.of_each_frame("profile"), len(frames.codes))
        for profile in np.unique(profiles):
            yield int(profile), profiles == profile

    def typical_profiles(self, rng: np.random.Generator, least_frames: int) -> list[int]:
        """Of some frames, among which every profile comes."""
        return (rng.permutation(max(least_frames, len(self.codes))) % len(self.codes)).tolist()

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        source, sink = self.ports["s_axis"], self.ports["m_axis"]
        frames = inputs["s_axis"].frames()
        content, _ = inputs["s_axis"].framed(source.beats)
        profiles = np.minimum([frame.user[:1] for frame in frames], len(self.codes) - 1)
        has_wrong_length = np.c_[list(map(len, frames))] != np.take(self.frame_beats("s_axis"), profiles)

        given = Frames(content.reshape(-1, *source.code_shape), {"profile": profiles})
        result = self.process({"s_axis": given}, Context())["m_axis"]
        fields: dict[str, Any] = {"profile": profiles, self.flag: result.get(self.flag) | has_wrong_length}
        return {"m_axis": Beats.of_frames(result.codes, sink.pack_user(**fields))}


def code_constants(codes: tuple[NrCode, ...]) -> list[Constant]:
    """What another maker's core must be told of each profile's code."""
    return [
        Constant("BASE_GRAPHS", [code.base_graph for code in codes], "each profile's base graph, 1 or 2"),
        Constant("INFORMATION_BITS", [code.k for code in codes], "its k"),
        Constant("CODE_BITS", [code.n for code in codes], "its n"),
        Constant("FILLERS", [code.fillers for code in codes], "the zeros behind its k bits"),
        Constant("LAYER_COUNTS", [code.layer_count for code in codes], "the rows of its graph that are used"),
    ]
