"""What each step from float to hardware costs in GMI. All rates are in bit/symbol."""

from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from refmodel.analysis.link.channel_gmi import demapper_stages
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import random_labels
from refmodel.golden.channel import noise_variance
from refmodel.golden.rates import mean_gmi, mean_gmis, mean_mi

StepName = Literal[
    "composition", "point_rounding", "input_quantisation", "table_approximation", "llr_rounding", "ccdm_rate_loss"
]


class BudgetStep(Measurement):
    """One step towards hardware."""

    step: StepName
    loss: float
    """Negative where the step happens to gain."""
    left: float
    """The rate after this step."""


class MatcherShape(Measurement):
    """A distribution matcher that takes k data bits to n letters."""

    k: int
    n: int
    composition: list[int | float]
    """How often each letter occurs in a block; for a table matcher, in the mean."""


class LossBudget(Measurement):
    """One profile on the design's channel. The losses of the steps add up from `gmi_float` to `net_rate`."""

    gmi_float: float
    """Of the trained constellation, with exact LLRs."""
    gmi_fixed: float
    """Of the transmitted constellation, with the LLRs as they leave the demapper."""
    gmi_fixed_error: float
    """Its standard error; zero where no input code was drawn at random."""
    gmi_loss: float
    net_rate: float
    """The fixed GMI, less the entropy that the matcher's data bits do not fill."""
    kurtosis: float
    """As transmitted."""
    kurtosis_float: float
    """As trained."""
    kurtosis_limit: float | None
    mi_float: float
    entropy: float
    """As transmitted."""
    ccdms: list[MatcherShape]
    """Of either kind."""
    steps: Annotated[list[BudgetStep], Field(alias="budget")]

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = get_args(StepName)
        if tuple(each.step for each in self.steps) != names:
            raise ValueError(f"the budget's steps must be {', '.join(names)}")
        return self


def budget(design: Design, profile: int = 0, snr_db: float | None = None) -> LossBudget:
    """Go from the trained constellation to the hardware, one step at a time, and take the GMI after each.

    The SNR is the profile's, unless one is given. On a fading channel it is the mean.
    """
    transmitter = design.profiles[profile]
    trained = transmitter.trained
    matchers = transmitter.matchers
    sent = design.constellations[profile]
    if snr_db is None:
        snr_db = design.snr_db(profile)
    channel = design.spec.channel

    with_composition = transmitter.transmitted(trained.points).normalized()
    gmi_float = mean_gmi(trained, channel, snr_db)
    stages = demapper_stages(design, profile, snr_db)
    gmi_fixed = stages.fixed
    unfilled_entropy = sent.entropy - transmitter.rate
    net_rate = max(gmi_fixed.value - unfilled_entropy, 0.0)
    left_after: dict[StepName, float] = {
        "composition": mean_gmi(with_composition, channel, snr_db),
        "point_rounding": mean_gmi(sent, channel, snr_db),
        "input_quantisation": stages.behind_input.value,
        "table_approximation": stages.behind_tables.value,
        "llr_rounding": gmi_fixed.value,
        "ccdm_rate_loss": net_rate,
    }

    steps = []
    before = gmi_float
    for name, left in left_after.items():
        steps.append(BudgetStep(step=name, loss=before - left, left=left))
        before = left

    return LossBudget(
        gmi_float=gmi_float,
        gmi_fixed=gmi_fixed.value,
        gmi_fixed_error=gmi_fixed.error,
        gmi_loss=gmi_float - gmi_fixed.value,
        net_rate=net_rate,
        kurtosis=sent.kurtosis,
        kurtosis_float=trained.kurtosis,
        kurtosis_limit=transmitter.kurtosis_limit,
        mi_float=mean_mi(trained, channel, snr_db),
        entropy=sent.entropy,
        ccdms=[MatcherShape(k=each.k, n=each.n, composition=list(each.mean_composition)) for each in matchers],
        steps=steps,
    )


def ofdm_loss(design: Design, samples: int = 1 << 16) -> float:
    """The GMI that rounding in the modulator and the front end costs, taken as added noise. It is not in the budget."""
    ofdm = design.spec.ofdm
    rng = generator(design, SeedPurpose.OFDM_LOSS)
    labels = random_labels(design.profiles[0], rng, ofdm.grid.shape(samples // ofdm.fft_size))
    subcarriers = design.front_end(design.transmitter(labels))

    sent = design.mapper.values[0, labels]
    received = design.front_end.output_format.complex_values(subcarriers)
    equalized = received * design.equalizer.loopback * design.equalizer.tap_format.lsb
    error_power = np.mean(np.abs(equalized - sent) ** 2)

    snr_db = design.spec.constellation.snr_db
    noisier_db = -10 * np.log10(noise_variance(snr_db) + error_power)
    as_it_is, noisier = mean_gmis(design.constellation, design.spec.channel, [snr_db, noisier_db])
    return as_it_is - noisier
