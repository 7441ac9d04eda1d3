"""The CFAR detector: the power in each range bin -> its threshold, and whether the power passes it."""

from functools import cached_property

import numpy as np

from refmodel.blocks.radar.cfar.model import FACTOR_BITS, VARIANTS
from refmodel.blocks.radar.map_block import of_every_size
from refmodel.blocks.radar.profile_field import frame_profiles, profile_fields, profile_user, selected_profiles
from refmodel.cores.traffic.signals import echo
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Case, Route, Settings
from refmodel.stream.framed import FramedBlock
from refmodel.stream.parameters import Parameters, listed, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, FRAME_FLAGS_AND_DECISION, CatchUp, Port


class CfarCore(FramedBlock):
    """N powers -> N beats of threshold and power, with the decision in tuser."""

    name = "cfar"
    route = Route(selected_by="s_axis")

    @cached_property
    def ports(self) -> dict[str, Port]:
        cfar = self.design.cfar
        catch_up = CatchUp.BY_DROPPING_A_FRAME
        user = (*FRAME_FLAGS, *profile_fields(self.design))
        return {
            "s_axis": Port(cfar.input_format, ("power",), user, frame=cfar.size, catch_up=catch_up),
            "m_axis": Port(cfar.output_format, ("threshold", "power"), FRAME_FLAGS_AND_DECISION, frame=cfar.size),
        }

    @property
    def settings(self) -> dict[str, int]:
        return {"factor": FACTOR_BITS, "edge_factor": FACTOR_BITS}

    @property
    def parameters(self) -> Parameters:
        cfar = self.design.cfar
        ranks: Parameters = {"RANK": cfar.rank, "EDGE_RANK": cfar.edge_rank} if cfar.rank and cfar.edge_rank else {}
        shared = multiplier_parameters(self.design) | ranks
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

    def model(self, batch: Batch) -> np.ndarray:
        detected, threshold = self.design.cfar(
            batch.data, monitor=batch.monitor, profile=selected_profiles(batch.select)
        )
        return np.stack([threshold, batch.data, detected], axis=-1)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """A saturated threshold raises no flag, since no power can pass it."""
        settings = settings or {}
        cfar = self.design.cfar
        frames, flags = inputs["s_axis"].framed(cfar.size)
        profiles = np.minimum(frame_profiles(self.ports["s_axis"], inputs["s_axis"]), len(cfar.factors) - 1)
        power = frames[..., 0]
        detected, threshold = cfar(power, settings.get("factor", 0), settings.get("edge_factor", 0), profile=profiles)
        lanes = np.stack([threshold, power], axis=-1)
        return {"m_axis": Beats.of_frames(lanes, self.ports["m_axis"].pack_user(detected=detected), flags)}

    def typical(self, rng: np.random.Generator) -> Case:
        samples, symbols, profiles = echo(self.design, rng)
        user = profile_user(self.ports["s_axis"], profiles)
        return Case({"s_axis": Beats.of_frames(self.design.radar.power(samples, symbols), user)})

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """An ordered statistic has a code for each length of power."""
        if self.design.cfar.rank is None:
            return {}
        port = self.ports["s_axis"]
        return {"s_axis": Beats.of_frames(of_every_size(port.format.max, (2, port.beats), rng))}

    @property
    def settings_to_try(self) -> list[Settings]:
        """A low factor and the largest, each with another at the edges; and one for the edges alone."""
        cfar = self.design.cfar
        factors = (cfar.factors[0] // 3 + 1, cfar.factor_format.max)
        both = [{"factor": factor, "edge_factor": factor // 2 + 1} for factor in factors]
        return [*both, {"edge_factor": 1}]
