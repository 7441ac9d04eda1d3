import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.special import entr

from refmodel.constellation import gpas, psk, qam
from refmodel.errors import InputError
from refmodel.golden.bounds import max_entropy, mi_bounds, received_density
from refmodel.golden.rates import mi


def integrals(distribution, power, kurtosis):
    """Mass, E|z|^2, E|z|^4 and entropy, over u = |z|^2, where the area element is pi du."""
    spread = 40 * np.sqrt(kurtosis - 1)
    u = power * np.linspace(max(1 - spread, 0), 1 + spread, 40_001)
    density = distribution.density(np.sqrt(u))
    return [np.pi * simpson(y, x=u) for y in (density, density * u, density * u**2, entr(density) / np.log(2))]


@pytest.mark.parametrize(
    ("kurtosis", "lower", "upper"),
    [(1.05, 2.13737, 2.92666), (1.2, 2.94395, 3.18797), (1.381, 3.26486, 3.34265), (2, 3.45943, 3.45943)],
)
def test_reference_values_at_10_db(kurtosis, lower, upper):
    assert mi_bounds(kurtosis, 10) == pytest.approx((lower, upper), abs=1e-5)


@pytest.mark.parametrize("power", [0.01, 1, 11])
@pytest.mark.parametrize("kurtosis", [1 + 1e-9, 1.0001, 1.05, 1.5, np.pi / 2, 1.8, 1.88, 1.9, 1.999, 2 - 1e-10, 2])
def test_density_has_its_moments_and_entropy(power, kurtosis):
    distribution = max_entropy(power, kurtosis * power**2)
    expected = [1, power, kurtosis * power**2, distribution.entropy]
    assert integrals(distribution, power, kurtosis) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("snr_db", [-10, 10, 40])
@pytest.mark.parametrize("kurtosis", [1, 1.3, 2])
def test_received_density_gives_the_upper_bound(kurtosis, snr_db):
    noise = 10 ** (-snr_db / 10)
    power, fourth = 1 + noise, kurtosis + 4 * noise + 2 * noise**2
    *moments, entropy = integrals(received_density(kurtosis, snr_db), power, fourth / power**2)
    assert moments == pytest.approx([1, power, fourth], rel=1e-7)
    assert mi_bounds(kurtosis, snr_db).upper == pytest.approx(entropy - np.log2(np.pi * np.e * noise), abs=1e-7)


@pytest.mark.parametrize("snr_db", range(-10, 41, 5))
def test_bounds_rise_in_order_to_the_capacity(snr_db):
    near = np.logspace(-15, -3, 13)
    limits = np.sort([*np.linspace(1, 2, 101), *(1 + near), *(2 - near)])
    lower, upper = np.transpose([mi_bounds(limit, snr_db) for limit in limits])
    assert lower[0] == 0
    assert (lower <= upper).all()
    assert np.diff(lower).min() > -1e-11
    assert np.diff(upper).min() > -1e-11
    assert [lower[-1], upper[-1]] == pytest.approx([np.log2(1 + 10 ** (snr_db / 10))] * 2)


@pytest.mark.parametrize("snr_db", [-10, 0, 10, 25])
@pytest.mark.parametrize("constellation", [psk(6), qam(4), qam(8), gpas(2, 4)])
def test_no_constellation_beats_the_upper_bound(constellation, snr_db):
    assert mi(constellation, snr_db) <= mi_bounds(max(constellation.kurtosis, 1), snr_db).upper + 1e-9


def test_kurtosis_1_is_a_ring():
    ring = max_entropy(4, 16)
    assert ring.entropy == -np.inf
    assert ring.density([0, 1.9, 2, 2.1]).tolist() == [0, 0, np.inf, 0]


@pytest.mark.parametrize("arguments", [(0.99, 10), (2.01, 10), (np.nan, 10), (1.2, -11), (1.2, 41), (1.2, np.nan)])
def test_bounds_refuse_values_out_of_range(arguments):
    with pytest.raises(InputError):
        mi_bounds(*arguments)


@pytest.mark.parametrize("moments", [(0, 1), (-1, 1.5), (1, 0.9), (1, 2.1), (np.inf, 1), (1, np.nan)])
def test_max_entropy_refuses_impossible_moments(moments):
    with pytest.raises(InputError):
        max_entropy(*moments)
