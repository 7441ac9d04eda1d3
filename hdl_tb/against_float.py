"""Holds the current core to its float check, and makes sure that the check could have failed."""

from dataclasses import replace

import numpy as np

from hdl_tb.current import CORE, DESIGN, JOB
from hdl_tb.float_checks import float_check
from hdl_tb.gain import better_gain
from hdl_tb.ofdm import transform
from refmodel.eda.testbench_job import note_skipped
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case

_check = float_check(CORE.name)


def check_against_float(case: Case, got: Traffic) -> str:
    """Fails past the bound. Otherwise returns the figure, as a line for the user."""
    if JOB.gain is None:
        return _check(DESIGN, case, got)
    return _check(DESIGN, case, got, JOB.gain)


def check_the_check(case: Case, got: Traffic) -> None:
    """A check that passes a dead core shows nothing. It then counts as skipped, or fails if it is the only one."""
    silent = {port: replace(beats, data=np.zeros_like(beats.data)) for port, beats in got.items()}
    has_data = any(beats.data.size for beats in got.values())
    if has_data and _passes(case, silent):
        reason = "this design is so coarse that a core that gives only zeros would pass"
        assert not JOB.tolerance, f"the float check cannot judge alone: {reason}"
        note_skipped("the float check", reason)

    for port, beats in got.items():
        for mark, mask in CORE.ports[port].mark_masks.items():
            unmarked = replace(beats, user=beats.user & ~mask)
            if _passes(case, got | {port: unmarked}):
                reason = "typical traffic never sets it beyond doubt"
                assert has_data or not JOB.tolerance, f"the float check cannot judge '{mark}' alone: {reason}"
                note_skipped(f"the float check of '{mark}'", reason)


def _passes(case: Case, got: Traffic) -> bool:
    try:
        check_against_float(case, got)
    except AssertionError:
        return False
    return True


def advice(case: Case, expected: Traffic, got: Traffic) -> str:
    """For a user's core that has failed: a line on the flags that would suit it, if there are any."""
    if not (JOB.own_rtl and CORE.takes_gain):
        return ""
    if CORE.is_transform:
        return _advice_for_a_transform(case, got)
    gain = better_gain(got[CORE.route.sink].data, expected[CORE.route.sink].data, JOB.gain or 1)
    if gain is None:
        return ""
    return f"\nThe output is about {gain:.7g} times ours. If that is meant, state the exact factor with --gain"


def _advice_for_a_transform(case: Case, got: Traffic) -> str:
    bins = got[CORE.route.sink]
    if JOB.bit_reversed:
        bins = transform.bit_reversed(bins, DESIGN.fft.size)  # as the core gave them
    flags = transform.fitting_flags(case.inputs[CORE.route.source], bins, DESIGN.fft.size, DESIGN.fft.gain)
    if flags is None:
        return ""
    if not JOB.tolerance and not any(flag.startswith("--gain") for flag in flags):
        flags.append("--tolerance")
    return f"\nThe output is near a DFT. The flags that describe it: {' '.join(flags) or 'none'}"
