import subprocess
import sys
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np
import pytest
import torch
from support import long, slow, train_once

from refmodel.constellation import Constellation, Structure, fields, gpas, psk, qam
from refmodel.errors import InputError
from refmodel.golden import rates
from refmodel.golden.bounds import mi_bounds
from refmodel.shaping import Goal, train
from refmodel.shaping.families import FreeFamily
from refmodel.shaping.objective import Objective

# The best GMI known from float64 trials, in bit/symbol at 6 bits and 10 dB, under each kurtosis limit.
LIMITS = (1.05, 1.2, 1.381, 2)
REFERENCE = {
    "gpas": (2.8759, 3.1201, 3.2663, 3.3572),
    "pas": (2.4116, 2.9775, 3.2490, 3.4478),
    "geometric": (2.8539, 3.1305, 3.2730, 3.3401),
    "probabilistic": (2.7830, 3.1352, 3.3240, 3.4478),
    "joint": (2.9059, 3.1808, 3.3345, 3.4485),
}
# The references are rounded to 0.00005, and the trainer's grid is good to 0.0002. Rounding on another machine may also
# lead the search to a neighbouring optimum, as another seed does: those of the joint family lie 0.0004 apart.
TOLERANCE = 0.001


@cache
def _checked(goal):
    result = train_once(goal)
    assert result.bits == goal.bits
    assert result.power == pytest.approx(1, abs=1e-12)
    assert abs(result.probabilities @ result.points) < 1e-12
    assert result.kurtosis <= (goal.kurtosis or np.inf) + 1e-8
    return result


def trained(family, kurtosis, bits=6, amplitude_bits=2, snr_db=10, **options):
    """Every result is also checked for power, mean and limit."""
    return _checked(Goal(family, bits, amplitude_bits, kurtosis, snr_db, **options))


def gmi(constellation):
    return rates.gmi(constellation, 10)


def rings(constellation):
    """The radius and the probability of each ring, from the inside."""
    (amplitude_bits,) = constellation.structure.amplitude_bits
    ring, _ = fields((amplitude_bits, constellation.bits - amplitude_bits))
    radii = np.bincount(ring, np.abs(constellation.points)) / np.bincount(ring)
    return radii, np.bincount(ring, constellation.probabilities)


@pytest.mark.parametrize("metric", ["gmi", "mi"])
@pytest.mark.parametrize("mirrored", [True, False])
@pytest.mark.parametrize(("bits", "snr_db"), [(2, 0), (5, -10), (6, 10), (7, 23), (7, 24), (6, 40)])
def test_training_rate_agrees_with_the_reference(bits, snr_db, mirrored, metric):
    family = FreeFamily(bits, train_probabilities=True, mirrored=mirrored)
    rows = family.starts(12, np.random.default_rng(1))[[0, 2, 11]]
    expected = [getattr(rates, metric)(family.constellation(row), snr_db) for row in rows]
    objective = Objective(Goal("joint", bits, 0, 2, snr_db, metric), fine=True)
    assert objective(family.batch(rows)).relu().tolist() == pytest.approx(expected, abs=2e-4)


def families_and_limits():
    for family, limit in product(REFERENCE, LIMITS):
        if family == "gpas":
            yield family, limit
        else:
            yield slow(family, limit) if limit == 1.2 else long(family, limit)


@pytest.mark.parametrize(("family", "limit"), list(families_and_limits()))
def test_reaches_the_reference_gmi(family, limit):
    reference = REFERENCE[family][LIMITS.index(limit)]
    assert reference - TOLERANCE <= gmi(trained(family, limit)) <= mi_bounds(limit, 10).upper


@pytest.mark.parametrize("limit", [slow(1.2), long(1.05), long(1.381), long(2)])
def test_joint_is_never_below_another_family(limit):
    assert gmi(trained("joint", limit)) >= max(gmi(trained(family, limit)) for family in REFERENCE) - 0.001


@pytest.mark.parametrize("family", [slow("gpas"), long("pas")])
def test_gmi_rises_as_the_limit_loosens(family):
    limits = (1, 1.001, 1.02, 1.05, 1.1, 1.2, 1.3, 1.381, 1.5, 1.7, 2, None)
    for tight, loose in pairwise(gmi(trained(family, limit)) for limit in limits):
        assert loose >= tight - 0.001


@pytest.mark.parametrize("metric", ["gmi", "mi"])
def test_two_rings_match_brute_force(metric):
    rate = getattr(rates, metric)
    candidates = [gpas(1, 3, [inner, 1 - inner]) for inner in np.linspace(0, 1, 401)]
    best = max(rate(candidate, 10) for candidate in candidates if candidate.kurtosis <= 1.15)
    assert best - 1e-5 <= rate(trained("gpas", 1.15, bits=4, amplitude_bits=1, metric=metric), 10) <= best + 0.002


@pytest.mark.slow
def test_probabilistic_at_kurtosis_1_beats_every_uniform_subset_of_a_ring():
    points = qam(6).points
    subsets = [
        np.isin(np.arange(64) // 4, chosen)
        for size in (1, 2, 3)
        for chosen in combinations(range(16), size)
        if np.ptp(np.abs(points[::4][list(chosen)])) < 1e-9
    ]
    best = max(gmi(Constellation(points, subset / subset.sum()).normalized()) for subset in subsets)
    assert gmi(trained("probabilistic", 1)) >= best - 1e-5


@pytest.mark.parametrize("train_radii", [False, True])
def test_kurtosis_1_is_the_outermost_ring(train_radii):
    assert rings(trained("gpas", 1, train_radii=train_radii))[1].tolist() == [0, 0, 0, 1]


def test_a_single_ring_by_choice_is_the_outermost():
    assert rings(trained("gpas", 1.5, bits=4, snr_db=-10))[1].tolist() == [0, 0, 0, 1]


def test_trained_radii_ascend_and_gain():
    result = trained("gpas", 1.2, train_radii=True)
    radii, probabilities = rings(result)
    assert (np.diff(radii) > 0).all()
    assert result.points == pytest.approx(gpas(2, 4, probabilities, radii).points)
    assert gmi(result) > gmi(trained("gpas", 1.2)) + 0.001


def test_unused_points_have_probability_zero():
    probabilities = trained("probabilistic", 1.2).probabilities
    assert probabilities.min() == 0
    assert probabilities[probabilities > 0].min() > 1e-8


@pytest.mark.parametrize("bits", [2, 5, 6])
def test_pas_is_a_product_on_the_qam_grid(bits):
    result, grid = trained("pas", 1.2, bits=bits), qam(bits)
    assert result.structure == grid.structure
    assert result.points / result.points[0].real == pytest.approx(grid.points / grid.points[0].real)
    table = result.probabilities.reshape(*(1 << width for width in grid.structure.amplitude_bits), 4)
    assert (table == table[..., :1]).all()
    table = table.sum(2)
    assert table == pytest.approx(np.outer(table.sum(1), table.sum(0)), abs=1e-15)
    assert bits % 2 or (table == table.T).all()


def test_free_families_train_only_what_they_name():
    geometric, probabilistic = trained("geometric", 1.2), trained("probabilistic", 1.2)
    assert geometric.structure == probabilistic.structure == trained("joint", 1.2).structure == Structure()
    assert geometric.is_uniform
    assert np.angle(probabilistic.points) == pytest.approx(np.angle(qam(6).points))


def test_geometric_at_kurtosis_1_is_as_good_as_psk():
    result = trained("geometric", 1, bits=3, metric="mi")
    assert rates.mi(result, 10) >= rates.mi(psk(3), 10) - 1e-5


@pytest.mark.parametrize(("family", "bits"), [("gpas", 3), slow("geometric", 4)])
def test_every_bit_gets_through_at_40_db(family, bits):
    result = trained(family, None, bits=bits, amplitude_bits=1, snr_db=40)
    assert rates.gmi(result, 40) == pytest.approx(bits, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("limit", "winner"), [(1.05, "gpas"), (2, "pas")])
def test_auto_takes_the_better_family(limit, winner):
    assert trained("auto", limit).structure.kind == winner


def test_untrained_families_are_checked_against_the_limit():
    assert (trained("psk", 1).points == psk(6).points).all()
    assert (trained("qam", 1.381).points == qam(6).points).all()
    assert (trained("qam", 1.32, bits=4).points == qam(4).points).all()
    with pytest.raises(InputError, match=r"lowest .* 1\.381"):
        trained("qam", 1.38)


@pytest.mark.slow
@pytest.mark.parametrize("family", ["gpas", long("joint")])
def test_autoencoder_comes_near_the_reference(family):
    assert gmi(trained(family, 1.2, trainer="autoencoder")) >= REFERENCE[family][1] - 0.03


@pytest.mark.parametrize("trainer", ["quadrature", long("autoencoder")])
def test_repeats_exactly_and_leaves_torch_as_it_was(trainer):
    goal = Goal("gpas", 4, 1, 1.2, 10, trainer=trainer, seed=3)
    threads, state, results, messages = torch.get_num_threads(), torch.get_rng_state(), [], []
    try:
        for count in (1, 2):
            torch.set_num_threads(count)
            results.append(train(goal, messages.append))
            assert torch.get_num_threads() == count
    finally:
        torch.set_num_threads(threads)
    assert results[0].probabilities.tobytes() == results[1].probabilities.tobytes()
    assert torch.equal(state, torch.get_rng_state())
    assert messages


def test_torch_is_imported_only_to_train():
    code = "import sys; from refmodel.shaping import *; train(Goal('qam', 4, 0, 2, 10)); exit('torch' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("family", "apsk"),
        ("bits", 13),
        ("amplitude_bits", 6),
        ("kurtosis", 0.9),
        ("kurtosis", np.nan),
        ("snr_db", 41),
        ("metric", "ber"),
        ("trainer", "adam"),
        ("seed", -1),
    ],
)
def test_a_bad_goal_names_its_key(key, value):
    with pytest.raises(InputError, match=key):
        Goal(**{"family": "gpas", "bits": 6, "amplitude_bits": 2, "kurtosis": 1.2, "snr_db": 10, key: value})
