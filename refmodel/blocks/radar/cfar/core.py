"""The CFAR detector: the power in each range bin -> its threshold, and whether the power passes it."""

from functools import cached_property

import numpy as np

from refmodel.blocks.radar.cfar.model import FACTOR_BITS, VARIANTS, Cfar
from refmodel.blocks.radar.map_block import of_every_size
from refmodel.blocks.radar.profile_field import frame_profiles, profile_fields
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Route
from refmodel.stream.framed import FramedBlock
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters, listed, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, FRAME_FLAGS_AND_DECISION, CatchUp, Port


class CfarCore(FramedBlock[Cfar]):
    """N powers -> N beats of threshold and power, with the decision in tuser."""

    name = "cfar"
    route = Route(selected_by="s_axis")

    @cached_property
    def ports(self) -> dict[str, Port]:
        cfar = self.model
        catch_up = CatchUp.BY_DROPPING_A_FRAME
        user = (*FRAME_FLAGS, *profile_fields(cfar))
        return {
            "s_axis": Port(cfar.input_format, ("power",), user, frame=cfar.size, catch_up=catch_up),
            "m_axis": Port(cfar.output_format, ("threshold", "power"), FRAME_FLAGS_AND_DECISION, frame=cfar.size),
        }

    @property
    def settings(self) -> dict[str, int]:
        return {"factor": FACTOR_BITS, "edge_factor": FACTOR_BITS}

    @property
    def parameters(self) -> Parameters:
        cfar = self.model
        ranks: Parameters = {"RANK": cfar.rank, "EDGE_RANK": cfar.edge_rank} if cfar.rank and cfar.edge_rank else {}
        shared = multiplier_parameters(self.spec) | ranks
        profiles = len(cfar.factors) if self.ports["s_axis"].selector else 1
        return shared | {
            "SIZE": cfar.size,
            "WINDOW": cfar.window,
            "GUARD": cfar.guard,
            "VARIANT": VARIANTS.index(cfar.variant),
            "ONE_SIDED": int(cfar.edges == "one_sided"),
            "POWER_W": cfar.input_format.width,
            "FACTOR_FRAC": cfar.factor_format.frac,
            "PROFILES": profiles,
            "FACTORS": listed(cfar.factors[:profiles]),
            "EDGE_FACTORS": listed(cfar.edge_factors[:profiles]),
        }

    def process(self, inputs: Streams, context: Context) -> Streams:
        power = inputs["s_axis"]
        factors = _factors(context)
        detected, threshold = self.model(power.codes, *factors, context.monitor, power.of_each_frame("profile"))
        lanes = np.moveaxis(np.stack([threshold, power.codes]), 0, -1)  # so each lane stays contiguous
        return {"m_axis": Frames(lanes, {"detected": detected})}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        power = inputs["s_axis"]
        return self.model.trace(power.codes, *_factors(context), power.of_each_frame("profile"))

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """A saturated threshold raises no flag, since no power can pass it."""
        frames, flags = inputs["s_axis"].framed(self.model.size)
        profiles = np.minimum(frame_profiles(self.ports["s_axis"], inputs["s_axis"]), len(self.model.factors) - 1)
        power = Frames(frames[..., 0], {"profile": profiles[:, None]})
        cells = self.process({"s_axis": power}, Context(settings=settings or {}))["m_axis"]
        return {"m_axis": Beats.of_frames(cells.codes, self.ports["m_axis"].pack_user(**cells.fields), flags)}

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """An ordered statistic has a code for each length of power."""
        if self.model.rank is None:
            return {}
        port = self.ports["s_axis"]
        return {"s_axis": Beats.of_frames(of_every_size(port.format.max, (2, port.beats), rng))}

    @property
    def settings_to_try(self) -> list[Settings]:
        """A low factor and the largest, each with another at the edges; and one for the edges alone."""
        cfar = self.model
        factors = (cfar.factors[0] // 3 + 1, cfar.factor_format.max)
        both = [{"factor": factor, "edge_factor": factor // 2 + 1} for factor in factors]
        return [*both, {"edge_factor": 1}]


def _factors(context: Context) -> tuple[int, int]:
    return context.settings.get("factor", 0), context.settings.get("edge_factor", 0)
