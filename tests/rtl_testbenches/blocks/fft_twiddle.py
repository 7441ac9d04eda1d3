"""isac_fft_twiddle has each beat's twiddle ready, from the fourth clock after any reset on."""

import cmath
import random

from rtl_testbenches.codes import pair
from rtl_testbenches.player import Dut

TWIDDLE_W = 10
CASES = [{"LENGTH": length, "TWIDDLE_W": TWIDDLE_W} for length in (8, 32)]
FILLING_CLOCKS = 3
BRANCHES = (0, 2, 1, 3)


def word(exponent, length):
    twiddle = cmath.rect(1 << (TWIDDLE_W - 2), -2 * cmath.pi * exponent / length)
    return pair(round(twiddle.real), round(twiddle.imag), TWIDDLE_W)


def check(rtl, parameters):
    length = parameters["LENGTH"]
    places = range(length // 4)
    files = {"fft_quarter_wave0.mem": "".join(f"{word(place, length):x}\n" for place in places)}
    dut = Dut(rtl, "isac_fft_twiddle", parameters, {"rst": 1, "ce": 1}, {"twiddle": 2 * TWIDDLE_W}, files=files)
    expected = [word(branch * place, length) for branch in BRANCHES for place in places]

    rng = random.Random(0)
    with dut.running() as step:
        for clocks in (5 * length, 1, length, 5 * length):
            step({"rst": 1, "ce": rng.getrandbits(1)})
            for _ in range(FILLING_CLOCKS):
                step({"rst": 0, "ce": 0})
            beats = 0
            for clock in range(clocks):
                ports = step({"rst": 0, "ce": rng.getrandbits(1)})
                assert ports["twiddle"] == expected[beats % length], f"clock {clock}: wrong twiddle for beat {beats}"
                beats += ports["ce"]
