"""Constellations from the standards, and the means to save them as users do."""

import io

import numpy as np
from scipy.special import logsumexp


def dvb_s2_16apsk():
    """EN 302 307-1, rate 2/3: R2/R1 = 3.15. In the order of the labels."""
    degrees = [45, -45, 135, -135, 15, -15, 165, -165, 75, -75, 105, -105, 45, -45, 135, -135]
    return np.array([3.15] * 12 + [1] * 4) * np.exp(1j * np.radians(degrees))


def dvb_s2_32apsk():
    """Rate 3/4: R2/R1 = 2.84 and R3/R1 = 5.27."""
    degrees = [45, 75, -45, -75, 135, 105, -135, -105, 22.5, 67.5, -45, -90, 135, 90, -157.5, -112.5]
    degrees += [15, 45, -15, -45, 165, 135, -165, -135, 0, 45, -22.5, -67.5, 157.5, 112.5, 180, -135]
    return np.array([2.84] * 8 + [5.27] * 8 + [2.84, 1] * 4 + [5.27] * 8) * np.exp(1j * np.radians(degrees))


def nr_64qam():
    """3GPP TS 38.211, 5.1.5."""
    s = [1 - 2 * ((np.arange(64) >> (5 - bit)) & 1) for bit in range(6)]
    return (s[0] * (4 - s[2] * (2 - s[4])) + 1j * s[1] * (4 - s[3] * (2 - s[5]))) / np.sqrt(42)


def grid(levels_i, levels_q):
    """The high bits choose I, and the low ones Q."""
    return (np.array(levels_i)[:, None] + 1j * np.array(levels_q)).ravel()


def rings(radii, phase_bits):
    phase = np.arange(1 << phase_bits)
    ring = np.exp(1j * np.pi * (2 * phase + 1) / len(phase))[np.argsort(phase ^ (phase >> 1))]
    return np.outer(radii, ring).ravel()


def unit(points, probabilities=None):
    return points / np.sqrt(np.average(np.abs(points) ** 2, weights=probabilities))


def table(points, probabilities=None, labels=True, decimals=4, seed=0):
    """With its rows shuffled."""
    bits = len(points).bit_length() - 1
    rows = ["I,Q" + ",probability" * (probabilities is not None) + ",label" * labels]
    for n in np.random.default_rng(seed).permutation(len(points)):
        numbers = [points[n].real, points[n].imag, *([] if probabilities is None else [probabilities[n]])]
        rows.append(",".join(f"{number:.{decimals}f}" for number in numbers) + f",{n:0{bits}b}" * labels)
    return "\n".join(rows) + "\n"


def saved(save, *args, **arrays):
    save(file := io.BytesIO(), *args, **arrays)
    return file.getvalue()


def exact_gmi(points, probabilities, snr_db):
    """By Gauss-Hermite quadrature over the noise."""
    nodes, weights = np.polynomial.hermite.hermgauss(24)
    variance, total = 10 ** (-snr_db / 10), -probabilities @ np.log2(probabilities)
    received = points[:, None] + np.sqrt(variance) * (nodes[:, None] + 1j * nodes).ravel()
    metric = np.log(probabilities) - np.abs(received[..., None] - points) ** 2 / variance
    for bit in range(len(points).bit_length() - 1):
        value = (np.arange(len(points)) >> bit) & 1
        agreeing = logsumexp(metric, axis=-1, b=(value[:, None] == value)[:, None]) - logsumexp(metric, axis=-1)
        total += probabilities @ agreeing @ np.outer(weights, weights).ravel() / np.pi / np.log(2)
    return total
