"""The limits that a spec sets on its constellations: as it gives them, or derived from a detection probability.

That probability limits what the spec's filter suffers from: the kurtosis for the matched filter, and the noise gain for
the other two.
"""

from collections.abc import Callable
from functools import lru_cache

from scipy.optimize import brentq

from refmodel.errors import require
from refmodel.golden.radar.coverage import seen_mps, target_is_searched, target_is_too_slow
from refmodel.golden.radar.filters import FilterFigures, NoiseGainLimit, noise_ratio
from refmodel.golden.radar.map_detection import target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.shaping.goal import LOOSEST_LIMIT
from refmodel.spec import Spec
from refmodel.spec.constellation import MAX_NOISE_GAIN_DB

_LIMIT_DECIMALS = 6  # of a limit that is derived from a detection probability
_ROOT_TOLERANCE = 1e-7
_ROOT_MARGIN = 1e-6  # covers the root's error and the rounding, so that the derived limit is on the safe side


def kurtosis_limit(spec: Spec) -> float | None:
    """For the spec of one profile."""
    if spec.constellation.detection_probability is None:
        return spec.constellation.kurtosis
    if spec.radar.filter != "matched":
        return None
    return _loosest(spec, "kurtosis 1", 1.0, LOOSEST_LIMIT, lambda kurtosis: FilterFigures(kurtosis, 1.0))


@lru_cache(maxsize=16)
def noise_gain_limit(spec: Spec) -> NoiseGainLimit | None:
    """The limit on the noise gain, for the spec of one profile."""
    wanted = spec.constellation
    if wanted.detection_probability is None or spec.radar.filter == "matched":
        return None if wanted.noise_gain_db is None else NoiseGainLimit(wanted.noise_gain_db)

    def figures(noise_gain_db: float) -> FilterFigures:
        return FilterFigures(1.0, 10 ** (noise_gain_db / 10))

    most_db = _loosest(spec, "a noise gain of 0 dB", 0.0, MAX_NOISE_GAIN_DB, figures)
    is_wiener = spec.radar.filter == "wiener"
    return NoiseGainLimit(most_db, noise_ratio(Scene.of(spec.ofdm, spec.scene)) if is_wiener else 0.0)


def _loosest(
    spec: Spec, best_case: str, tightest: float, loosest: float, figures: Callable[[float], FilterFigures]
) -> float:
    """The loosest limit between those two at which the scene's target is detected with the required probability."""
    scene = Scene.of(spec.ofdm, spec.scene)
    required = spec.constellation.detection_probability
    assert required is not None

    def probability(limit: float) -> float:
        return target_probability(spec, scene, figures(limit))

    _require_the_target_in_coverage(spec)
    best = probability(tightest)
    require(
        best >= required,
        f"constellation.detection_probability is {required:g}, "
        f"but even {best_case} gives only {best:.4f} in this scene",
    )
    if probability(loosest) >= required:
        return loosest
    root = brentq(lambda limit: probability(limit) - required, tightest, loosest, xtol=_ROOT_TOLERANCE)
    return max(round(root - _ROOT_MARGIN, _LIMIT_DECIMALS), tightest)


def _require_the_target_in_coverage(spec: Spec) -> None:
    purpose = "constellation.detection_probability is for the scene's target"
    require(
        not target_is_too_slow(spec),
        f"{purpose}, which is seen at {seen_mps(spec, spec.scene.target.velocity_mps):z.3g} m/s, and so is taken out "
        f"with the static echoes: raise scene.target.velocity_mps until it is seen above {spec.geometry.bin_mps:.3g}, "
        "or set doppler.remove_static to false",
    )
    require(
        target_is_searched(spec) or not spec.doppler.has_map,
        f"{purpose}, which lies outside the map: change scene.target.range_m, doppler.first_bin or doppler.range_bins",
    )
