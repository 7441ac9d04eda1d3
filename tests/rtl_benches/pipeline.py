"""The check of a module that is a pipeline on one enable, `ce`."""

import random

STALL_CHANCE = 0.25


def check_pipeline(dut, latency, vectors):
    """`vectors` holds pairs of inputs and the outputs that are due `latency` enabled clocks later.

    Stalls come at random, with junk on every input. The outputs are compared in every clock, so they must hold too.
    """
    rng = random.Random(0)
    flush = [dut.junk(rng) for _ in range(latency)]
    clocks = []
    for inputs in [inputs for inputs, _ in vectors] + flush:
        while rng.random() < STALL_CHANCE:
            clocks.append(dut.junk(rng) | {"ce": 0})
        clocks.append(inputs | {"ce": 1})

    enabled_clocks = 0
    for number, ports in enumerate(dut.play(clocks)):
        if enabled_clocks >= latency:
            inputs, outputs = vectors[enabled_clocks - latency]
            for name, value in outputs.items():
                code = value % (1 << dut.outputs[name])
                assert ports[name] == code, f"clock {number}: {name} is {ports[name]} for {inputs}, and not {code}"
        enabled_clocks += ports["ce"]
