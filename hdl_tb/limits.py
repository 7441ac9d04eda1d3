"""Tells the verdict what the current job and core leave untested."""

from hdl_tb.current import BEATS_PER_SYMBOL, CORE, JOB
from hdl_tb.streams import Harness
from refmodel.eda.testbench_job import note_skipped


def note_limits(harness: Harness) -> None:
    """One note for each check that the suite will not make."""
    if JOB.tolerance:
        note_skipped("bit for bit, and extreme codes", "the float check judges alone")
    if JOB.gapless:
        note_skipped("pauses within a frame", "--gapless")
    if harness.rst is None:
        note_skipped("resets", "the core has none")
    deaf_inputs = [port for port in CORE.inputs if not harness.has(port, "tready")]
    if deaf_inputs and all(sink.tready for sink in harness.sinks.values()):
        note_skipped("long stalls", f"no port stands for {deaf_inputs[0]}_tready")
    if deaf_inputs and BEATS_PER_SYMBOL > 1 and not JOB.gapless:
        throughput = f"so it gets one beat in {BEATS_PER_SYMBOL} clocks"
        note_skipped("an input beat in every clock", f"no port stands for {deaf_inputs[0]}_tready, {throughput}")
    for port, sink in harness.sinks.items():
        if not sink.tdata:
            note_skipped(f"the {' and the '.join(CORE.ports[port].lane_names)}", f"no port stands for {port}_tdata")
        if not sink.tready:
            note_skipped("backpressure", f"no port stands for {port}_tready")
        if not sink.tlast:
            note_skipped("the ends of frames", f"no port stands for {port}_tlast")
        marks = CORE.ports[port].marks
        if marks and not sink.tuser:
            note_skipped(f"the result '{', '.join(marks)}'", f"no port stands for {port}_tuser")
    if not JOB.own_rtl and not JOB.holds_tready_low_in_reset:
        note_skipped("tready low during a reset", "the release that wrote this core does not hold it low")
    if not JOB.has_our_framing:
        left_out = ["flags", "frames of a wrong length"] if CORE.is_framed else ["flags"]
        left_out += [f"values of {name} other than 0" for name in CORE.settings]
        whose = "your core" if JOB.own_rtl else "a core of the first release"
        note_skipped(", ".join(left_out), f"{whose} may treat them in its own way")
