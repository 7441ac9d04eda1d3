"""The tests of the radar that ends in a list. That needs hundreds of frames, so each test does several things at once.

Its blocks have the whole of `suite` to themselves.
"""

from typing import Any

import cocotb
import numpy as np

from hdl_tb.against_float import check_against_float, check_the_check
from hdl_tb.current import CORE, DESIGN, JOB, run, start
from hdl_tb.limits import note_limits
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.eda.testbench_job import note
from refmodel.stream.beats import SATURATED, Beats, Traffic
from refmodel.stream.long_frames import lengthened, shortened

RADAR = RangeDopplerCore(DESIGN)
_MOST_CLOCKS_BEFORE_A_RESET = 50_000


@cocotb.test()
async def map_after_map(dut: Any) -> None:
    """Typical traffic with no pause. Our own core must refuse no sample, unless the design says that it will."""
    harness, rng = await start(dut)
    note_limits(harness)
    case = RADAR.typical(rng)
    got = await run(harness, case.inputs)
    figure = check_against_float(case, got)
    check_the_check(case, got)

    samples = harness.beat_clocks[CORE.route.source]
    if not JOB.tolerance:
        note(f"{len(got['m_axis'].frames())} lists bit for bit, from {len(samples)} samples")
    note(figure)
    if not RADAR.why_too_slow and not JOB.own_rtl:
        refusals = samples[-1] - samples[0] + 1 - len(samples)
        assert refusals == 0, f"the core refused a sample in {refusals} clocks"


@cocotb.test()
async def reset_pauses_and_faults(dut: Any) -> None:
    """After a reset within a map, every stream pauses at random, and our own core meets a lost tlast and a flag."""
    harness, rng = await start(dut, test_number=1)
    case = RADAR.typical(rng, maps=1)
    harness.throttle(idle=True, back_pressure=True)
    if harness.rst is not None:
        harness.send(case.inputs)
        samples = len(case.inputs[CORE.route.source])
        await harness.pass_clocks(int(rng.uniform(0.5, 1) * min(samples, _MOST_CLOCKS_BEFORE_A_RESET)))
        await harness.reset()

    if JOB.own_rtl:
        check_against_float(case, await run(harness, case.inputs))
    else:
        await run(harness, _with_faults(case.inputs))


def _with_faults(inputs: Traffic) -> Traffic:
    """The first frame of samples has a flag, and if another follows it, no tlast."""
    port = CORE.ports[CORE.route.source]
    samples = shortened(port, inputs[CORE.route.source])
    user = samples.user.copy()
    user[port.beats // 2] |= SATURATED
    flagged = lengthened(port, Beats(samples.data, user, samples.last))
    first_end, *other_ends = np.flatnonzero(flagged.last)
    if other_ends and port.long_prefix is None:
        flagged.last[first_end] = False
    return inputs | {CORE.route.source: flagged}
