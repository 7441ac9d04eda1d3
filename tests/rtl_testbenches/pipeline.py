"""The check of a module that is a pipeline on one enable, `ce`."""

import random

STALL_CHANCE = 0.25


def delayed_outputs(dut, latency, stimulus):
    """Play these inputs with random stalls, in which every input is junk.

    Yields each clock's number, the index of the inputs whose outputs are due in it, and its ports. Stalled clocks are
    among them, so the outputs must hold.
    """
    rng = random.Random(0)
    flush = [dut.junk(rng) for _ in range(latency)]
    clocks = []
    for inputs in stimulus + flush:
        while rng.random() < STALL_CHANCE:
            clocks.append(dut.junk(rng) | {"ce": 0})
        clocks.append(inputs | {"ce": 1})

    enabled_clocks = 0
    for clock, ports in enumerate(dut.play(clocks)):
        if enabled_clocks >= latency:
            yield clock, enabled_clocks - latency, ports
        enabled_clocks += ports["ce"]


def check_pipeline(dut, latency, vectors):
    """`vectors` holds pairs of inputs and the outputs that are due `latency` enabled clocks later."""
    for clock, index, ports in delayed_outputs(dut, latency, [inputs for inputs, _ in vectors]):
        inputs, outputs = vectors[index]
        for name, value in outputs.items():
            code = value % (1 << dut.outputs[name])
            assert ports[name] == code, f"clock {clock}: {name} is {ports[name]} for {inputs}, and not {code}"
