"""isac_log_code gives a power's length, and the bits behind its leading one."""

import random

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [
    {"POWER_W": power_w, "LENGTH_W": power_w.bit_length(), "MANTISSA_W": mantissa_w}
    for power_w, mantissa_w in [(3, 7), (8, 3), (49, 7)]
]


def check(rtl, parameters):
    power_w, length_w, mantissa_w = parameters.values()
    dut = Dut(rtl, "isac_log_code", parameters, {"ce": 1, "power": power_w}, {"code": length_w + mantissa_w})
    rng = random.Random(0)
    powers = [0] + [1 << bits | rng.getrandbits(bits) for bits in range(power_w) for _ in range(6)]

    def code(power):
        behind_the_one = f"{power:b}"[1:].ljust(mantissa_w, "0")[:mantissa_w]
        return power.bit_length() << mantissa_w | int(behind_the_one, 2)

    check_pipeline(dut, 2, [({"power": power}, {"code": code(power)}) for power in powers])
