"""The loss budgets of `build` and `cosim`."""

import json
import math
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, SMALL, cli_here, designed, quick_simulator

from refmodel import DesignWarning, InputError, load_spec
from refmodel.analysis import losses
from refmodel.analysis.fixed_gmi import GmiEstimate
from refmodel.analysis.link.matcher_warnings import matcher_warnings
from refmodel.analysis.losses import DesignLosses, Loss, LossLimits, design_losses
from refmodel.build import build
from refmodel.golden.llr import exact_llrs

COARSE = "ofdm.fft_size=64 constellation.family=qam constellation.bits=4 demapper.llr=s3/1"
"""Its LLRs end at 2 nats, which costs most at a high SNR."""


def judged(gmi=0.0, ofdm_gmi=0.0, sinr=0.0, **limits):
    figures = DesignLosses(Loss(gmi, "bit", "here"), Loss(ofdm_gmi, "bit", "there"), Loss(sinr, "dB", "of SINR"))
    return LossLimits(**limits).judge(figures)


@pytest.mark.parametrize(
    ("case", "warnings", "failures"),
    [
        ({"gmi": 0.05, "ofdm_gmi": 0.05, "sinr": 0.5}, 0, 0),
        ({"gmi": 0.051}, 1, 0),
        ({"ofdm_gmi": 0.051}, 1, 0),
        ({"sinr": 0.51}, 1, 0),
        ({"gmi": 0.3, "max_gmi_loss": 0.3, "max_sinr_loss_db": 0}, 1, 0),
        ({"gmi": 0.01, "max_gmi_loss": 0}, 0, 1),
        ({"ofdm_gmi": 0.02, "max_gmi_loss": 0.01}, 0, 1),
        ({"sinr": 0.2, "max_gmi_loss": 0.1}, 0, 0),
        ({"sinr": 0.2, "max_sinr_loss_db": 0.1}, 0, 1),
        ({"gmi": math.nan, "sinr": math.nan, "max_gmi_loss": math.inf, "max_sinr_loss_db": 99}, 2, 2),
    ],
)
def test_what_warns_and_what_fails(case, warnings, failures):
    findings = judged(**case)
    assert (len(findings.warnings), len(findings.failures)) == (warnings, failures)


@pytest.mark.parametrize("limit", [math.nan, -0.01, -math.inf])
@pytest.mark.parametrize("name", ["max_gmi_loss", "max_sinr_loss_db"])
def test_a_budget_is_a_number_that_is_not_negative(name, limit):
    with pytest.raises(InputError, match=name.replace("_", "-")):
        LossLimits(**{name: limit})


def test_the_worst_bank_is_found_and_its_loss_agrees_with_sampling():
    design = designed(f"{COARSE} profiles.snr_db=[4,18,10]")
    worst = design_losses(design).gmi
    assert "18 dB" in str(worst)

    sent = design.constellation
    rng = np.random.default_rng(1)
    labels = rng.integers(16, size=100_000)
    noise = rng.normal(scale=(10**-1.8 / 2) ** 0.5, size=(len(labels), 2)) @ [1, 1j]
    received = sent.points[labels] + noise
    signs = 1 - 2 * ((labels[:, None] >> [3, 2, 1, 0]) & 1)
    codes = design.demapper(design.demapper.input_format.quantize(received), 1)
    fixed_cost = np.log2(1 + np.exp(-signs * codes / 2)).sum(axis=1).mean()
    float_cost = np.log2(1 + np.exp(-signs * exact_llrs(sent, received, 18))).sum(axis=1).mean()
    assert worst.value == pytest.approx(fixed_cost - float_cost, abs=0.005)


def test_a_loss_that_is_not_a_number_is_the_worst(monkeypatch):
    design = designed(f"{COARSE} profiles.snr_db=[4,18,10]")
    rates = iter([1.0, math.nan, 1.0])
    monkeypatch.setattr(losses, "design_gmi", lambda *_: GmiEstimate(next(rates)))
    assert math.isnan(design_losses(design).gmi.value)


def test_a_small_loss_past_its_budget_names_its_cause():
    """A table for 24 letters cannot follow the trained probabilities, whatever the word lengths."""
    design = designed("ofdm.fft_size=64 matcher.kind=table ccdm.length=24")
    findings = LossLimits(max_gmi_loss=0.003).judge(design_losses(design, max_gmi_loss=0.003))
    (failure,) = findings.failures
    assert not findings.warnings and "is lost to the table matcher's distribution" in failure


def test_few_bits_in_the_samples_are_a_notable_loss():
    assert LossLimits().judge(design_losses(designed(SMALL))) == ([], [])
    six_bits = designed("ofdm.fft_size=64 constellation.family=qam constellation.snr_db=18 ofdm.sample_bits=6")
    findings = LossLimits().judge(design_losses(six_bits))
    assert any("modulator" in line for line in findings.warnings)


QPSK = "constellation.family=psk constellation.bits=2 ofdm.fft_size=256 ofdm.subcarriers=128 scene.clutter=[]"


def radar_findings(design):
    return LossLimits(max_sinr_loss_db=100).judge(design_losses(design))


@pytest.mark.parametrize(("times", "fails"), [(1.2, False), (1.5, True)])
def test_too_many_false_alarms_fail_any_budget(times, fails):
    """On all subcarriers the cells are independent, so the factor for any rate has a closed form."""
    design = designed(f"{QPSK} ofdm.subcarriers=256 cfar.window=16")
    code = round(((times * 1e-3) ** (-1 / 16) - 1) / design.cfar.factor_format.lsb)
    findings = radar_findings(replace(design, cfar=replace(design.cfar, factors=(code,))))
    assert [f"{times} times cfar.pfa" in line for line in findings.warnings + findings.failures] == [True] * 2 * fails


def test_every_profile_is_judged():
    """Symbols of one magnitude leave the lowest floor, so the second profile is the one that needs wide words."""
    design = designed("ofdm.fft_size=256 profiles.kurtosis=[1.4,1] ofdm.subcarriers=256 fft.width=10")
    first, second = design.cfar.factors
    losses = design_losses(replace(design, cfar=replace(design.cfar, factors=(first, second // 2))))
    assert losses.sinr.where.endswith("in profile 1") and losses.sinr.value > 0.5
    assert [fault.what[:28] for fault in losses.radar_faults] == ["in profile 1, the CFAR gives"]


def test_too_many_false_alarms_in_a_map_fail_too():
    design = designed(f"{QPSK} doppler.symbols=16 scene.target.velocity_mps=100")
    assert radar_findings(design) == ([], [])
    too_keen = replace(design.map_cfar, scale=design.map_cfar.scale // 2 * 3)
    (failure,) = radar_findings(design.with_optional(map_cfar=too_keen)).failures
    assert failure.startswith("the map's CFAR gives")


def test_a_floor_that_is_rounded_away_is_a_loss_and_no_gain():
    design = designed(f"{QPSK} fft.width=16 fft.shifts=[3,3,2,2]")
    findings = LossLimits(max_sinr_loss_db=0.1).judge(design_losses(design))
    assert any("of the radar's floor to fixed point, which is past" in line for line in findings.failures)


def test_clipping_fails_any_budget():
    design = designed(f"{SMALL} fft.width=16 fft.shifts=[1,1,0]")
    (failure,) = radar_findings(design).failures
    assert re.match(r"matched_filter.ifft.stage\d clips", failure)


def test_a_ccdms_large_rate_loss_is_named():
    """Most of it is the counts' entropy, less the bits that their arrangements carry. Whole counts cost the rest."""
    design = designed("ofdm.fft_size=64 ccdm.length=24")
    counts = [count for count in design.matcher.composition if count]
    arrangements = math.factorial(24) / math.prod(map(math.factorial, counts))
    unfilled = -sum(count / 24 * math.log2(count / 24) for count in counts) - math.floor(math.log2(arrangements)) / 24
    (warning,) = matcher_warnings(design)
    loss = re.fullmatch(r"the CCDM loses (\S+) bit/symbol of rate: raise ccdm.length from 24 \(it costs .+\)", warning)[
        1
    ]
    assert unfilled < float(loss) < unfilled + 0.1


def test_the_call_gives_the_warnings_that_the_command_gives(tmp_path):
    settings = [*QPSK.split(), "ofdm.prefix=4", "radar.sidelobe_db=80"]
    said = cli_here("build", "--no-report", "-o", tmp_path / "command", *(f"--set={each}" for each in settings))
    with pytest.warns(DesignWarning) as caught:
        build(load_spec(settings=settings), tmp_path / "call", report=False)
    assert [str(each.message) for each in caught] == re.findall(r"warning: (.*)", said)
    assert "nothing uses radar.sidelobe_db" in said and "later than the cyclic prefix" in said


@pytest.mark.slow
def test_measuring_needs_no_torch():
    code = (
        "import sys, refmodel; from refmodel.analysis.losses import design_losses; "
        "design_losses(refmodel.load(sys.argv[1])); assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, LUTS / "fr2-100mhz"], check=True)


@pytest.mark.slow
def test_build_and_cosim_give_the_reports_figures_and_exit_1_past_a_budget(tmp_path):
    settings = [f"--set={setting}" for setting in f"{COARSE} fft.width=8 ofdm.sample_bits=8".split()]
    budgets = ["--max-gmi-loss", 0.1, "--max-sinr-loss-db", 0.01]
    built = cli_here("build", "-o", tmp_path, *settings, *budgets, status=1)
    report = json.loads((tmp_path / "report.json").read_text())
    (tmp_path / "report.json").unlink()
    cosim = ["cosim", tmp_path, "--block", "mapper", "--sim", quick_simulator()]
    simulated = cli_here(*cosim, *budgets, status=1)

    verdicts = re.findall(r".*design loses.*", built)
    assert verdicts == re.findall(r".*design loses.*", simulated)
    assert f"FAIL the design loses {report['gmi_loss']:.4g} bit" in built
    assert f"FAIL the design loses {report['radar']['sinr_loss_db']:.4g} dB" in built
    assert "1 of 1 cores pass, but the design is past its loss budget" in simulated
    assert "warning: the design loses" in cli_here(*cosim)
    assert "--max-gmi-loss must be" in cli_here(*cosim, "--max-gmi-loss", "nan", status=2)
