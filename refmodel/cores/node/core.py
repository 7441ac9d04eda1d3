"""The whole node: transmitter, fading receiver and radar between a DAC and an ADC. See docs/blocks/node.md."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.ldpc_decoder.core import LdpcDecoderCore
from refmodel.blocks.link.ldpc_encoder.core import LdpcEncoderCore
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.radar.cfar.model import FACTOR_BITS
from refmodel.cores.converters import demodulation, modulation
from refmodel.cores.fading_receiver import FadingReceiverCore
from refmodel.cores.node.glue_parameters import glue_parameters
from refmodel.cores.node.model.air import AdcPort, DacPort, SentLabels, SymbolScheduler
from refmodel.cores.node.model.answers import Answers, LongestFrames
from refmodel.cores.node.model.glue import Wire
from refmodel.cores.node.model.to_data import CodeWordLlrs, Descrambler, InformationSplit, Listener
from refmodel.cores.node.model.to_labels import CodeWordLabels, DataSplit, InformationJoin, Scrambler
from refmodel.cores.node.registers import ADDRESS_BITS, REGISTER_BITS
from refmodel.cores.node.sizes import NodeSizes
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.throughput import clocks_a_block
from refmodel.cores.transmitter import TransmitterCore
from refmodel.errors import InputError, require
from refmodel.fixed.format import Format
from refmodel.stream.beats import Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Streams
from refmodel.stream.graph import Wired, wired
from refmodel.stream.parameters import Parameters
from refmodel.stream.pin import WrapperPin, axi_lite_pins
from refmodel.stream.port import IQ, Port, UserField
from refmodel.stream.words import WORD

_SLOWEST_RADAR = 0.24
"""Samples a clock that any radar keeps up with. With its border, a map has at most four cells for each sample of its
symbols, and it takes a few clocks more than it has cells.
"""
_BLOCK_NUMBER_BITS = 62
"""The model counts blocks for ever."""
_NO_TRAFFIC = "what the node gives at its pins depends on when its inputs come: `feed` runs its model"


class FecNets(NamedTuple):
    """The names of the streams to and from the encoder and the decoder."""

    to_encoder: str
    from_encoder: str
    to_decoder: str
    from_decoder: str


_FEC_PORTS = FecNets("m_axis_encoder", "s_axis_encoder", "m_axis_decoder", "s_axis_decoder")
_FEC_WITHIN = FecNets(*FecNets._fields)


class NodeCore(Subsystem):
    """Its graph has the other cores' blocks and the glue between them. Its wrapper also holds its registers."""

    name = "node"
    route = Route(source="s_axis_data", sink="m_axis_data")
    takes_files = False
    takes_own_rtl = False
    needs = ("node",)
    if_absent = "this design has no node: build it with --preset node, or with node.enabled"
    template = "node.sv"
    testbench_module = "hdl_tb.node.suite"

    @property
    def why_no_rtl(self) -> str | None:
        if len(self.matchers) < len(self.design.core_matchers):
            return self.design.descriptor(MatcherCore).why_no_rtl
        return self.radar.why_no_rtl

    @property
    def why_no_testbench(self) -> str | None:
        return self.radar.why_no_testbench

    @property
    def has_vectors(self) -> bool:
        return False

    @cached_property
    def sizes(self) -> NodeSizes:
        """Of its frames and its queues."""
        return NodeSizes(self.design)

    @cached_property
    def radar(self) -> RangeDopplerCore:
        """The subsystem whose blocks it has behind the front end."""
        return RangeDopplerCore(self.design)

    @property
    def most_samples_a_clock(self) -> float:
        """The share of its clocks in which the converters may have a strobe, with no idle symbol and no loss."""
        clocks = clocks_a_block(self.design)
        assert clocks is not None
        of_the_radar = _SLOWEST_RADAR if self.radar.why_too_slow else 1
        return min(self.spec.code_word_samples / clocks, of_the_radar)

    # Ports

    @property
    def has_ldpc(self) -> bool:
        """Whether our LDPC cores are within it. Otherwise it has ports for the user's."""
        return self.spec.node.fec == "ldpc"

    @property
    def fec_nets(self) -> FecNets:
        """Ports or inner nets."""
        return _FEC_WITHIN if self.has_ldpc else _FEC_PORTS

    @cached_property
    def ports(self) -> dict[str, Port]:
        design = self.design
        profile = UserField("profile", choices=len(design.profiles))
        words = Port(WORD, ("word",), is_index=True)
        first, *others = self.sizes.encoded.lengths
        code_word = first if set(others) <= {first} else None
        llr_names = tuple(f"llr{lane}" for lane in range(WORD.width))
        ports = {
            "s_axis_data": words,
            "m_axis_encoder": replace(words, user=(profile,)),
            "s_axis_encoder": replace(words, frame=code_word),
            "s_axis_estimates": Port(design.front_end.output_format, IQ, frame=design.spec.grid.used),
            "m_axis_decoder": Port(design.demapper.output_format, llr_names, (profile,), frame=code_word),
            "s_axis_decoder": replace(words, user=(UserField("not_valid"),)),
            "m_axis_data": replace(words, user=(UserField("not_valid"), profile)),
            "m_axis_targets": self.radar.ports["m_axis"],
        }
        return {name: port for name, port in ports.items() if not (self.has_ldpc and name in _FEC_PORTS)}

    @property
    def settings(self) -> dict[str, int]:
        """Its registers drive those of its blocks."""
        return {}

    @property
    def pins(self) -> list[WrapperPin]:
        dac = self.design.modulator.output_format
        adc = self.design.front_end.input_format
        return [
            WrapperPin("running", is_input=False, about="the bit `run`. While it is low, hold your FEC in reset"),
            WrapperPin("dac_strobe", is_input=True, about="the DAC takes the sample in this clock"),
            WrapperPin("dac_data", is_input=False, width=2 * dac.width, about=f"{{q, i}} in {dac}"),
            WrapperPin("dac_first", is_input=False, about="the sample is the first of an OFDM symbol"),
            WrapperPin("adc_strobe", is_input=True, about="the ADC gives a sample in this clock"),
            WrapperPin("adc_data", is_input=True, width=2 * adc.width, about=f"{{q, i}} in {adc}"),
            WrapperPin("adc_planned", is_input=False, about="a new timing and new estimates have just been taken up"),
            *axi_lite_pins("s_axi", ADDRESS_BITS),
        ]

    # The graph

    @cached_property
    def matchers(self) -> dict[str, MatcherCore]:
        """By the suffix of their names."""
        return TransmitterCore(self.design).matchers

    @cached_property
    def stages(self) -> dict[str, Wired]:
        return self._transmitter() | self._air() | self._receiver() | self._radar()

    def _transmitter(self) -> dict[str, Wired]:
        stages = {"scrambler": wired(Scrambler(self.sizes)), "data_split": wired(DataSplit(self.sizes))}
        for suffix, matcher in self.matchers.items():
            stages[f"matcher{suffix}"] = wired(matcher, s_axis=f"to_match{suffix}", m_axis=f"matched{suffix}")
        nets = self.fec_nets
        if self.has_ldpc:
            encoder = self.design.descriptor(LdpcEncoderCore, pads=False)
            stages["information_join"] = wired(InformationJoin(self.sizes))
            stages["longest_frames"] = wired(LongestFrames(self.sizes))
            stages["ldpc_encoder"] = wired(encoder, s_axis=nets.to_encoder, m_axis=nets.from_encoder)
        else:
            stages["information_join"] = wired(InformationJoin(self.sizes), information=nets.to_encoder)
        answers = Answers(self.sizes, self.sizes.encoded)
        stages["encoder_answers"] = wired(answers, answers=nets.from_encoder, frames="code_words")
        stages["code_word_labels"] = wired(CodeWordLabels(self.sizes))
        return stages

    def _air(self) -> dict[str, Wired]:
        return {
            "scheduler": wired(SymbolScheduler(self.sizes)),
            "mapper": wired(self.design.descriptor(MapperCore), s_axis="labels", m_axis="points"),
            "idle_mark": wired(Wire(), source="points", sink="marked_points"),
            **modulation(self.design, points="marked_points", samples="samples", takes_flags=True),
            "dac_port": wired(DacPort(self.sizes)),
            "adc_port": wired(AdcPort(self.sizes)),
            **demodulation(self.design, samples="windows", subcarriers="subcarriers", front_end=_WithoutPrefix),
            "sent_labels": wired(SentLabels(self.sizes)),
        }

    def _receiver(self) -> dict[str, Wired]:
        receiver = FadingReceiverCore(self.design)
        stages = {"listener": wired(Listener(self.sizes))}
        stages |= receiver.demapping(subcarriers="heard", channel="estimates", llrs="llrs")
        nets = self.fec_nets
        stages["code_word_llrs"] = wired(CodeWordLlrs(self.sizes), to_decoder=nets.to_decoder)
        if self.has_ldpc:
            decoder = self.design.descriptor(LdpcDecoderCore, pads=False)
            stages["ldpc_decoder"] = wired(decoder, s_axis=nets.to_decoder, m_axis=nets.from_decoder)
        answers = Answers(self.sizes, self.sizes.decoded)
        stages["decoder_answers"] = wired(answers, answers=nets.from_decoder, frames="decoded")
        stages["information_split"] = wired(InformationSplit(self.sizes))
        for suffix, dematcher in receiver.dematchers.items():
            stages[f"dematcher{suffix}"] = wired(dematcher, s_axis=f"to_dematch{suffix}", m_axis=f"dematched{suffix}")
        return stages | {"descrambler": wired(Descrambler(self.sizes))}

    def _radar(self) -> dict[str, Wired]:
        stages = {
            "reference": self.radar.reference(labels="sent"),
            "echo_queue": wired(Wire(), source="weights", sink="echo_weights"),
        }
        return stages | self.listing | {"list_queue": wired(Wire(), source="records", sink="m_axis_targets")}

    @cached_property
    def listing(self) -> dict[str, Wired]:
        """The stages from the echo to the list of targets."""
        return self.radar.listing(weights="echo_weights", records="records")

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Beside the ports it takes `adc` and `slots`, and gives `dac`. docs/blocks/node.md describes them."""
        nets = self.nets(inputs, context)
        return {name: nets[name] for name in (*self.outputs, "dac") if name in nets}

    @property
    def model_inputs(self) -> dict[str, Port]:
        """The words from the FEC core bring back the fields that the RTL remembers for them."""
        not_valid, profile = self.ports["m_axis_data"].user
        number = UserField("number", bits=_BLOCK_NUMBER_BITS)
        fields = {"s_axis_encoder": (profile,), "s_axis_decoder": (not_valid, profile, number)}
        ports = {name: replace(port, user=fields.get(name, port.user)) for name, port in self.inputs.items()}
        if encoder := ports.get("s_axis_encoder"):  # zeros fill the code word of a shorter label
            ports["s_axis_encoder"] = replace(encoder, frame=max(self.sizes.encoded.lengths))
        return ports | {
            "slots": Port(Format(signed=False, width=1, frac=0), ("is_idle",), (profile,)),
            "adc": Port(self.design.front_end.input_format, IQ),
        }

    @property
    def setting_limits(self) -> dict[str, int]:
        widths = {"far_end": 1, "mute": 1, "decoder_flags": 1, "first_block": _BLOCK_NUMBER_BITS}
        for block in self.blocks.values():
            widths |= block.settings | block.tied_settings
        of_registers = {name: self.register_limits[name] for name in ("profile", "far_profile", "timing")}
        return of_registers | {name: (1 << width) - 1 for name, width in widths.items()}

    def check_piece(self, piece: Streams) -> None:
        if decoded := piece.get("s_axis_decoder"):
            is_whole = decoded.last is not None and decoded.last[-1]
            require(is_whole, "s_axis_decoder takes whole frames: set `last` on the last word of each")

    # Hardware

    @property
    def registers_module(self) -> str:
        """The name of the generated module that holds its registers."""
        return f"{self.spec.prefix}_node_registers"

    @property
    def inner_nets(self) -> dict[str, Port]:
        """The glue drives those that no block does."""
        taken = {net: each.ports[name] for each in self.instances.values() for name, net in each.nets.items()}
        return taken | super().inner_nets

    @property
    def glue(self) -> dict[str, Parameters]:
        """The parameters of each module between the blocks, by the name of its instance."""
        return glue_parameters(self.sizes, self.inner_nets)

    @property
    def register_limits(self) -> dict[str, int]:
        """The highest value of each register that holds a number. A higher one is stored as that."""
        last_profile = len(self.design.profiles) - 1
        last_timing = (1 << self.sizes.timing_bits) - 1
        last_factor = (1 << FACTOR_BITS) - 1
        map_cfar = self.design.map_cfar
        return {
            "profile": last_profile,
            "far_profile": last_profile,
            "timing": last_timing,
            "timing_now": last_timing,
            "noise": (1 << (self.noise_bits - self.noise_shift)) - 1,
            "cfar_factor": map_cfar.scale_format.max if map_cfar else last_factor,
            "cfar_edge_factor": last_factor,
        }

    @property
    def noise_bits(self) -> int:
        """Of the channel inverter's noise level."""
        return self.blocks["channel_inverter"].settings["noise"]

    @property
    def noise_shift(self) -> int:
        """The low bits of that level which its register has no room for."""
        return max(self.noise_bits - REGISTER_BITS, 0)

    # Its testbench drives it

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        raise InputError(_NO_TRAFFIC)

    def typical(self, rng: np.random.Generator) -> Case:
        raise InputError(_NO_TRAFFIC)


class _WithoutPrefix(FrontEndCore):
    """The front end behind the node's port from the ADC, which has cut off each prefix."""

    @property
    def parameters(self) -> Parameters:
        return super().parameters | {"PREFIX": 0, "EXTRA": 0}
