"""The most that a design loses to fixed point, and whether that is too much.

The figures come from the design alone, so `build` and `cosim` give the same ones. None needs torch or report.json.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.analysis import prices
from refmodel.analysis.link.budget import ofdm_loss
from refmodel.analysis.link.channel_gmi import design_gmi, judged_snrs_db
from refmodel.analysis.link.receiver_loss import receiver_loss
from refmodel.analysis.link.recommendation import gmi_recommendation
from refmodel.analysis.radar.radar_checks import RadarCheck, RadarFault, measured_check, radar_faults, wider_words
from refmodel.analysis.summary import Report
from refmodel.design import Design
from refmodel.errors import require
from refmodel.golden.rates import mean_gmi
from refmodel.runtime.progress import Progress, quiet

NOTABLE_GMI_LOSS = 0.05
"""In bit/symbol. A design that loses more gets a warning."""
NOTABLE_SINR_LOSS_DB = 0.5
"""Likewise for the radar."""
_RECEIVER_RECOMMENDATION = (
    "what the demapper does not lose of that is won back by more bits in ofdm.sample_bits or fft.width "
    f"({prices.WIDER_WORDS})"
)


class Loss(NamedTuple):
    """Float less fixed, in one place."""

    value: float
    unit: str
    where: str
    """The words that follow the figure in a sentence."""
    recommendation: str = ""
    """For a loss that is notable or past its budget: a clause on the keys that win it back."""

    def exceeds(self, limit: float) -> bool:
        """A loss that is not a number exceeds every limit."""
        return math.isnan(self.value) or self.value > limit

    def __str__(self) -> str:
        return f"the design loses {self.value:.4g} {self.unit} {self.where}"


class DesignLosses(NamedTuple):
    """What fixed point costs a design."""

    gmi: Loss
    """From the trained constellation to the demapper's LLRs, in the worst profile and at the worst SNR."""
    ofdm_gmi: Loss
    """In the modulator and the front end, which `gmi` leaves out."""
    sinr: Loss
    """In the radar, on the spec's scene and in the worst profile."""
    receiver_gmi: Loss | None = None
    """From the mapper to the demapper, for a design that takes channel estimates. It is simulated."""
    radar_faults: tuple[RadarFault, ...] = ()
    """No budget for the radar allows one."""


class LossFindings(NamedTuple):
    """One sentence for each loss that the user must hear of."""

    warnings: list[str]
    failures: list[str]


@dataclass(frozen=True)
class LossLimits:
    """The user's budgets. None where there is none."""

    max_gmi_loss: float | None = None
    max_sinr_loss_db: float | None = None

    def __post_init__(self) -> None:
        for flag, limit in (("--max-gmi-loss", self.max_gmi_loss), ("--max-sinr-loss-db", self.max_sinr_loss_db)):
            require(limit is None or limit >= 0, f"{flag} must be a number, 0 or more, not {limit}")

    def judge(self, losses: DesignLosses) -> LossFindings:
        """A notable loss is a warning, whatever the budget. A loss past its budget is a failure."""
        rules = [
            (losses.gmi, NOTABLE_GMI_LOSS, self.max_gmi_loss, "--max-gmi-loss"),
            (losses.ofdm_gmi, NOTABLE_GMI_LOSS, self.max_gmi_loss, "--max-gmi-loss"),
            (losses.sinr, NOTABLE_SINR_LOSS_DB, self.max_sinr_loss_db, "--max-sinr-loss-db"),
        ]
        if losses.receiver_gmi is not None:
            rules.append((losses.receiver_gmi, NOTABLE_GMI_LOSS, self.max_gmi_loss, "--max-gmi-loss"))
        findings = LossFindings(warnings=[], failures=[])
        for loss, notable, limit, flag in rules:
            if loss.exceeds(notable):
                warning = f"{loss}, which is more than {notable:g} {loss.unit}"
                findings.warnings.append(f"{warning}; {loss.recommendation}" if loss.recommendation else warning)
            if limit is not None and loss.exceeds(limit):
                failure = f"{loss}, which is past {flag} {limit:g}"
                needs_recommendation = loss.recommendation and not loss.exceeds(
                    notable
                )  # which the warning would have given
                findings.failures.append(f"{failure}; {loss.recommendation}" if needs_recommendation else failure)
        for fault in losses.radar_faults:
            findings.warnings.append(str(fault))
            if self.max_sinr_loss_db is not None:
                findings.failures.append(f"{fault.what}, and --max-sinr-loss-db allows no such loss")
        return findings


def design_losses(
    design: Design, progress: Progress = quiet, report: Report | None = None, max_gmi_loss: float | None = None
) -> DesignLosses:
    """Measure them as the report does, with the same seeds. Those that `report` holds are not simulated again."""
    gmi = worst_gmi_loss(design, max_gmi_loss, progress)
    if report is None:
        in_ofdm = ofdm_loss(design)
        checks = [measured_check(design, profile) for profile in range(len(design.profiles))]
        receiver = receiver_loss(design, design.spec.constellation.snr_db) if design.channel_inverter else None
    else:
        in_ofdm = report.ofdm_gmi_loss
        checks = report.radar_checks
        receiver = report.whole_receiver
    return DesignLosses(
        gmi=gmi,
        ofdm_gmi=Loss(in_ofdm, "bit", "of GMI to rounding in the modulator and the front end"),
        sinr=worst_sinr_loss(design, checks),
        receiver_gmi=Loss(receiver.loss, "bit", "of GMI in the whole receiver", _RECEIVER_RECOMMENDATION)
        if receiver
        else None,
        radar_faults=tuple(radar_faults(design, checks)),
    )


def worst_sinr_loss(design: Design, checks: list[RadarCheck]) -> Loss:
    """An SINR above the float one is no gain: the floor was rounded to zero, and weak targets with it."""
    losses_db = np.array([check.sinr_loss_db for check in checks])
    profile = int(abs(losses_db).argmax())
    lost = "the radar's floor" if losses_db[profile] < 0 else "radar SINR"
    where = f"of {lost} to fixed point" + (f" in profile {profile}" if len(design.profiles) > 1 else "")
    return Loss(float(abs(losses_db[profile])), "dB", where, wider_words(design))


def worst_gmi_loss(design: Design, budget: float | None, progress: Progress = quiet) -> Loss:
    """Over every profile, at each SNR that counts. It has a recommendation if it is notable, or past the budget."""
    points = [
        (profile, snr_db) for profile in range(len(design.profiles)) for snr_db in judged_snrs_db(design, profile)
    ]
    losses = []
    for done, (profile, snr_db) in enumerate(points, 1):
        losses.append(_gmi_loss(design, profile, snr_db))
        progress("measuring the losses", done, len(points))
    worst = max(losses, key=lambda loss: math.inf if math.isnan(loss.value) else loss.value)
    if worst.value > NOTABLE_GMI_LOSS or (budget is not None and worst.value > budget):
        profile, snr_db = points[losses.index(worst)]
        return worst._replace(recommendation=gmi_recommendation(design, profile, snr_db))
    return worst


def _gmi_loss(design: Design, profile: int, snr_db: float) -> Loss:
    channel = design.spec.channel
    in_float = mean_gmi(design.profiles[profile].trained, channel, snr_db)
    fixed = design_gmi(design, profile, snr_db)
    which_snr = f"on {channel.model} at a mean SNR" if channel.fades else "at an SNR"
    where = f"of GMI to fixed point {which_snr} of {snr_db:g} dB"
    if len(design.profiles) > 1:
        where += f" in profile {profile}"
    return Loss(in_float - fixed.value, "bit", where)
