"""What shaping buys with an ideal code: the design beside uniform QAM and PSK, on its channel and in its scene."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Annotated

from pydantic import Field

from refmodel.analysis.measurement import Measurement
from refmodel.analysis.verdict.detection import ABOUT_AS_LIKELY, behind, behind_its_best_filter, noise_gain
from refmodel.constellation import Constellation, psk, qam
from refmodel.design import Design
from refmodel.golden.rates import mean_gmi

_MOST_PSK_BITS = 7
"""More phases never carry more, up to 40 dB."""
SAME_COST = 1e-3
"""Rounded points and whole counts move a kurtosis or a noise gain by less."""
_SAME_RATE = 1e-3


class Contender(Measurement):
    """One constellation's place in the trade between data and detection."""

    name: str
    rate: float
    """In bit/symbol. For the design it is the net rate. A baseline is given exact LLRs, and needs no matcher."""
    kurtosis: float
    detection_probability: float
    """Of the spec's target behind the spec's filter, by the formula for the cells as they are."""
    noise_gain: float | None = None
    """Behind any filter but the matched one: how many times the floor lies above the noise."""
    best_filter: str | None = None
    best_detection_probability: float | None = None
    """Behind that filter. The design keeps the one that it was built with."""

    @property
    def detection(self) -> float:
        """The best that is known. A report of an earlier release has only that behind the spec's filter."""
        best = self.best_detection_probability
        return self.detection_probability if best is None else best

    @property
    def cost(self) -> float:
        """What the design's filter suffers from: the noise gain if there is one, and otherwise the kurtosis."""
        return self.noise_gain or self.kurtosis

    @property
    def cost_name(self) -> str:
        """The same in words."""
        return "noise gain" if self.noise_gain else "kurtosis"

    @property
    def cost_text(self) -> str:
        """Its value, in the unit of the spec's key."""
        return f"{10 * math.log10(self.noise_gain):.2f} dB" if self.noise_gain else f"{self.kurtosis:.2f}"


class ShapingGain(Measurement):
    """The design's profiles and their baselines."""

    profiles: list[Contender]
    baselines: Annotated[list[Contender], Field(alias="rivals")]
    """The best PSK, and then each QAM whose labels are no longer than the design's."""
    gain: float
    """The first profile's rate, less the best that baselines reach at its cost, alone or sharing the subcarriers."""
    verdict: str
    """The same in words."""


def shaping_gain(design: Design, net_rates: Sequence[float]) -> ShapingGain:
    """`net_rates` has one for each profile. A profile for another SNR than the first is left out."""
    profiles = []
    for number, (sent, rate) in enumerate(zip(design.constellations, net_rates, strict=True)):
        name = f"profile {number}" if len(net_rates) > 1 else "this design"
        if design.snr_db(number) == design.snr_db():
            profiles.append(_contender(design, name, sent, rate, is_built=True))
    baselines = _baselines(design)
    gain = profiles[0].rate - best_mix(baselines, profiles[0].cost)
    verdict = _verdict(profiles[0], baselines, gain, _twin(design, baselines))
    return ShapingGain(profiles=profiles, baselines=baselines, gain=gain, verdict=verdict)


def best_mix(baselines: Sequence[Contender], cost: float) -> float:
    """The highest rate within this cost, where two baselines may share the subcarriers.

    Both the rate and the cost of such a mix are the means of the two, by their shares.
    """
    within = [each for each in baselines if each.cost <= cost + SAME_COST]
    beyond = [each for each in baselines if each not in within]
    rates = [each.rate for each in within]
    for low, high in product(within, beyond):
        share = max(cost - low.cost, 0) / (high.cost - low.cost)
        rates.append(low.rate + share * (high.rate - low.rate))
    return max(rates)


def _contender(
    design: Design, name: str, constellation: Constellation, rate: float, is_built: bool = False
) -> Contender:
    spec = design.spec
    with_its_own = behind(spec, constellation, spec.radar.filter)
    best = with_its_own if is_built else behind_its_best_filter(spec, constellation)
    return Contender(
        name=name,
        rate=rate,
        kurtosis=max(constellation.kurtosis, 1.0),
        detection_probability=with_its_own.probability,
        noise_gain=noise_gain(spec, constellation),
        best_filter=best.filter,
        best_detection_probability=best.probability,
    )


def _baselines(design: Design) -> list[Contender]:
    spec = design.spec
    most_bits = design.constellation.bits

    def rate(constellation: Constellation) -> float:
        return mean_gmi(constellation, spec.channel, spec.constellation.snr_db)

    psk_rates = {bits: rate(psk(bits)) for bits in range(1, min(most_bits, _MOST_PSK_BITS) + 1)}
    psk_bits = max(psk_rates, key=psk_rates.__getitem__)
    baselines = [_contender(design, f"{1 << psk_bits}-PSK", psk(psk_bits), psk_rates[psk_bits])]

    square_sizes = set(range(4, most_bits + 1, 2))  # 4-QAM is a PSK
    own_size = {most_bits} if most_bits > 2 else set()
    for bits in sorted(square_sizes | own_size):
        baselines.append(_contender(design, f"{1 << bits}-QAM", qam(bits), rate(qam(bits))))
    return baselines


def _twin(design: Design, baselines: Sequence[Contender]) -> Contender | None:
    trained = design.profiles[0].trained
    if not trained.is_uniform:
        return None
    rate = mean_gmi(trained, design.spec.channel, design.spec.constellation.snr_db)
    of_its_size = [each for each in baselines if each.name.startswith(f"{len(trained.points)}-")]
    for each in of_its_size:
        if abs(each.kurtosis - trained.kurtosis) < SAME_COST and abs(each.rate - rate) < _SAME_RATE:
            return each
    return None


def _verdict(ours: Contender, baselines: Sequence[Contender], gain: float, twin: Contender | None) -> str:
    """`twin` is the baseline that has the design's own constellation, if one has."""
    within = [each for each in baselines if each.cost <= ours.cost + SAME_COST]
    best_within = max(within, key=lambda each: each.rate)

    cost = ours.cost_name
    if twin is not None:
        lost = twin.rate - ours.rate
        verdict = (
            f"Shaping buys nothing here: {ours.name} is plain {twin.name}, less {lost:z.3f} bit/symbol in hardware."
        )
        if best_within.rate > twin.rate + _SAME_RATE:
            verdict += f" {best_within.name} wins, with {best_within.rate:.3f} bit/symbol at no higher a {cost}."
    elif best_within.rate >= ours.rate:
        verdict = (
            f"Plain {best_within.name} wins: it carries {best_within.rate:.3f} bit/symbol against the "
            f"{ours.rate:.3f} of {ours.name}, at no higher a {cost}."
        )
    elif gain <= 0:
        verdict = (
            f"Plain QAM and PSK win: sharing the subcarriers, they carry {-gain:.3f} bit/symbol more than "
            f"{ours.name} at the same {cost}."
        )
    else:
        verdict = (
            f"At a {cost} of {ours.cost_text}, {ours.name} carries {gain:.3f} bit/symbol more than any mix of "
            "plain QAM and PSK."
        )
    return " ".join(filter(None, [verdict, _on_the_nearest(ours, baselines, best_within)]))


def _on_the_nearest(ours: Contender, baselines: Sequence[Contender], already_named: Contender) -> str:
    """A sentence on the fastest baseline that detects about as well, and one on any that is faster still."""
    as_good = [each for each in baselines if each.detection >= ours.detection - ABOUT_AS_LIKELY]
    nearest = max(as_good, key=lambda each: each.rate, default=already_named)
    fastest = max(baselines, key=lambda each: each.rate)
    sentences = []
    if nearest is not already_named and nearest.rate > ours.rate + _SAME_RATE:
        sentences.append(
            f"Behind the {nearest.best_filter} filter, {nearest.name} carries {nearest.rate:.3f} bit/symbol against "
            f"{ours.rate:.3f}, and detects the target with a probability of {nearest.detection:.3f} against "
            f"{ours.detection:.3f}."
        )
    if fastest not in (nearest, already_named) and fastest.rate > ours.rate + _SAME_RATE:
        sentences.append(
            f"On rate alone {fastest.name} wins, by {fastest.rate - ours.rate:.3f} bit/symbol; the target's detection "
            f"probability is then {fastest.detection:.3f} in place of {ours.detection:.3f}."
        )
    return " ".join(sentences)
