"""Where strong echoes hide weaker ones. It follows from mean powers, with no trial."""

from dataclasses import replace

import numpy as np

from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.float_radar import design_figures, map_thresholds
from refmodel.design import Design
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.map_detection import echoes_on_map_w, map_response, row_of
from refmodel.golden.radar.scene import Echo, Scene

SHORTEST_STRETCH_BINS = 10
"""A shorter one is the echo's own main lobe, in which no detector sees a second target."""
_MASKING_DB = 6
"""Clutter masks a cell whose threshold it raises by more than this, and above a weak target."""
_WEAK_TARGET_DB = -19
"""Against the clutter's own echo, as in the default scene. The scene's target counts instead if it is weaker."""


class MaskedStretch(Measurement):
    """The ranges at which one echo hides weaker ones of its own velocity."""

    echo_m: float
    """0 for the self-interference."""
    velocity_mps: float | None
    """None without a map."""
    from_m: float
    to_m: float
    rise_db: float
    """The most by which it raises a threshold."""

    @property
    def clause(self) -> str:
        """All of that in words."""
        source = f"the echo from {self.echo_m:.0f} m" if self.echo_m else "the self-interference"
        velocity = "" if self.velocity_mps is None else f" near {self.velocity_mps:g} m/s"
        return (
            f"{source} masks weaker targets{velocity} from {self.from_m:.0f} to {self.to_m:.0f} m, "
            f"where it raises the threshold by up to {self.rise_db:.0f} dB"
        )


def masked_stretches(design: Design) -> list[tuple[Echo, MaskedStretch]]:
    """Each echo of the scene's clutter that masks more than its main lobe, with its stretch."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    stretches = [(echo, _stretch(design, scene, echo)) for echo in scene.clutter]
    return [(echo, stretch) for echo, stretch in stretches if stretch]


def _stretch(design: Design, scene: Scene, echo: Echo) -> MaskedStretch | None:
    spec = design.spec
    floor = floor_w(scene, *design_figures(design))
    alone = echoes_on_map_w(spec, replace(scene, target=echo, clutter=()))
    row = row_of(spec, echo)
    thresholds = map_thresholds(design, alone + floor)[row]
    rise_db = 10 * np.log10(thresholds / map_thresholds(design, np.full_like(alone, floor))[row])

    weak_target = replace(echo, power_w=min(echo.power_w * 10 ** (_WEAK_TARGET_DB / 10), scene.target.power_w))
    weak_peak = abs(map_response(spec, scene, weak_target)).max() ** 2
    masked = np.array(spec.geometry.searched_bins)[(rise_db > _MASKING_DB) & (thresholds > weak_peak)]
    nearby = masked[abs(masked - echo.cell) <= spec.ofdm.fft_size // 2]  # the rest wraps around to the far end
    if nearby.size < SHORTEST_STRETCH_BINS:
        return None
    return MaskedStretch(
        echo_m=echo.delay * spec.ofdm.bin_m,
        velocity_mps=echo.velocity_mps if spec.doppler.has_map else None,
        from_m=nearby.min() * spec.ofdm.bin_m,
        to_m=nearby.max() * spec.ofdm.bin_m,
        rise_db=rise_db.max(),
    )
