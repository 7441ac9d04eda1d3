"""The whole node: transmitter, fading receiver and radar between a DAC and an ADC. See docs/node.md."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.equalizer.core import EqualizerCore
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.blocks.radar.cfar.model import FACTOR_BITS
from refmodel.cores.node.glue import glue_parameters
from refmodel.cores.node.registers import ADDRESS_BITS, REGISTER_BITS
from refmodel.cores.node.sizes import NodeSizes
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.throughput import clocks_a_block, samples_a_block
from refmodel.cores.transmitter import TransmitterCore
from refmodel.errors import InputError
from refmodel.store.design import design_hash
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Batch, Case, Core, Instance, Route, Settings
from refmodel.stream.graph import wired
from refmodel.stream.parameters import Parameters
from refmodel.stream.pin import WrapperPin, axi_lite_pins
from refmodel.stream.port import IQ, Port, UserField
from refmodel.stream.words import WORD

_SLOWEST_RADAR = 0.24
"""Samples a clock that any radar keeps up with. With its border, a map has at most four cells for each sample of its
symbols, and it takes a few clocks more than it has cells.
"""
_NO_MODEL = "what the node gives depends on when its inputs come, so it has no model of whole streams"


class NodeCore(Core):
    """Its wrapper holds the other cores' blocks, the glue between them, and its registers."""

    name = "node"
    route = Route(source="s_axis_data", sink="m_axis_data")
    takes_files = False
    takes_own_rtl = False
    is_optional = True
    template = "node.sv"
    bench_module = "hdl_tb.node.suite"

    @property
    def bench_needs(self) -> dict[str, str]:
        return {"sionna": "fec"} if self.design.spec.node.punctured_bits is None else {}

    @property
    def why_no_model(self) -> str | None:
        if self.design.node is None:
            return "this design has no node: build it with --preset node, or with node.enabled"
        return None

    @property
    def why_no_rtl(self) -> str | None:
        if self.why_no_model:
            return self.why_no_model
        if len(self.matchers) < len(self.design.matchers):
            return MatcherCore(self.design).why_no_rtl
        return self.radar.why_no_rtl

    @property
    def why_no_bench(self) -> str | None:
        return self.radar.why_no_bench

    @property
    def has_vectors(self) -> bool:
        return False

    @cached_property
    def sizes(self) -> NodeSizes:
        """Of its frames and its queues."""
        return NodeSizes(self.design)

    @cached_property
    def radar(self) -> RangeDopplerCore:
        """The path whose blocks it has behind the front end."""
        return RangeDopplerCore(self.design)

    @property
    def most_samples_a_clock(self) -> float:
        """The share of its clocks in which the converters may have a strobe, with no idle symbol and no loss."""
        clocks = clocks_a_block(self.design)
        assert clocks is not None
        of_the_radar = _SLOWEST_RADAR if self.radar.why_too_slow else 1
        return min(samples_a_block(self.design) / clocks, of_the_radar)

    # Ports

    @cached_property
    def ports(self) -> dict[str, Port]:
        design = self.design
        profile = UserField("profile", choices=len(design.profiles))
        words = Port(WORD, ("word",), is_index=True)
        code_word = math.ceil(self.sizes.code_bits / WORD.width)
        llr_names = tuple(f"llr{lane}" for lane in range(WORD.width))
        return {
            "s_axis_data": words,
            "m_axis_encoder": replace(words, user=(profile,)),
            "s_axis_encoder": replace(words, frame=code_word),
            "s_axis_estimates": Port(design.front_end.output_format, IQ, frame=design.spec.grid.used),
            "m_axis_decoder": Port(design.demapper.output_format, llr_names, (profile,), frame=code_word),
            "s_axis_decoder": words,
            "m_axis_data": replace(words, user=(UserField("not_valid"), profile)),
            "m_axis_targets": self.radar.ports["m_axis"],
        }

    @property
    def pins(self) -> list[WrapperPin]:
        dac = self.design.modulator.output_format
        adc = self.design.front_end.input_format
        return [
            WrapperPin("running", is_input=False, about="the bit `run`. While it is low, hold the FEC in reset"),
            WrapperPin("dac_strobe", is_input=True, about="the DAC takes the sample in this clock"),
            WrapperPin("dac_data", is_input=False, width=2 * dac.width, about=f"{{q, i}} in {dac}"),
            WrapperPin("dac_first", is_input=False, about="the sample is the first of an OFDM symbol"),
            WrapperPin("adc_strobe", is_input=True, about="the ADC gives a sample in this clock"),
            WrapperPin("adc_data", is_input=True, width=2 * adc.width, about=f"{{q, i}} in {adc}"),
            WrapperPin("adc_planned", is_input=False, about="a new timing and new estimates have just been taken up"),
            *axi_lite_pins("s_axi", ADDRESS_BITS),
        ]

    # Hardware

    @cached_property
    def matchers(self) -> dict[str, Instance]:
        """By the suffix of their names."""
        blocks = TransmitterCore(self.design).matchers
        return {suffix: wired(block, f"to_match{suffix}", f"matched{suffix}") for suffix, block in blocks.items()}

    @cached_property
    def dematchers(self) -> dict[str, Instance]:
        """Likewise."""
        blocks = ReceiverCore(self.design).dematchers
        return {suffix: wired(block, f"to_dematch{suffix}", f"dematched{suffix}") for suffix, block in blocks.items()}

    @cached_property
    def instances(self) -> dict[str, Instance]:
        design = self.design
        instances = {f"matcher{suffix}": each for suffix, each in self.matchers.items()}
        instances |= {
            "mapper": wired(MapperCore(design), "labels", "points"),
            "modulator": wired(ModulatorCore(design), "marked_points", "samples"),
            "front_end": wired(_WithoutPrefix(design), "windows", "subcarriers"),
            "channel_inverter": wired(ChannelInverterCore(design), "estimates", "taps"),
            "equalizer": wired(EqualizerCore(design), "heard", "symbols", second="taps"),
            "demapper": wired(DemapperCore(design, passes_flags=True), "symbols", "llrs"),
        }
        instances |= {f"dematcher{suffix}": each for suffix, each in self.dematchers.items()}
        instances["reference"] = wired(self.radar.instances["reference"].block, "sent", "weights")
        return instances | self.radar_instances

    @cached_property
    def radar_instances(self) -> dict[str, Instance]:
        """Those from the echo to the list of targets."""
        return self.radar.behind_the_front_end("echo_weights", "records")

    @property
    def registers_module(self) -> str:
        """The name of the generated module that holds its registers."""
        return f"{self.design.spec.prefix}_node_registers"

    @property
    def inner_nets(self) -> dict[str, Port]:
        """The glue drives those that no block does."""
        taken = {net: each.block.ports[name] for each in self.instances.values() for name, net in each.nets.items()}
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
        return ChannelInverterCore(self.design).settings["noise"]

    @property
    def noise_shift(self) -> int:
        """The low bits of that level which its register has no room for."""
        return max(self.noise_bits - REGISTER_BITS, 0)

    @property
    def design_hash(self) -> int:
        """What the register of that name reads."""
        return int(design_hash(self.design)[: REGISTER_BITS // 4], 16)

    # No model

    def model(self, batch: Batch) -> np.ndarray:
        raise InputError(_NO_MODEL)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        raise InputError(_NO_MODEL)

    def typical(self, rng: np.random.Generator) -> Case:
        raise InputError(_NO_MODEL)


class _WithoutPrefix(FrontEndCore):
    """The front end behind the node's port from the ADC, which has cut off each prefix."""

    @property
    def parameters(self) -> Parameters:
        return super().parameters | {"PREFIX": 0, "EXTRA": 0}
