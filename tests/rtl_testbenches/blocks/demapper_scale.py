"""isac_demapper_scale gives prior + (LLR - prior) weight, with the LLR rounded to a knot first."""

import random
from fractions import Fraction

from rtl_testbenches.codes import signed, unsigned
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

NAMES = ("KNOT_W", "BANKS", "BANK_W")
CASES = [dict(zip(NAMES, row, strict=True)) for row in [(5, 1, 1), (10, 3, 2), (12, 2, 3)]]
BITS = 2


def packed(lanes, width):
    return sum((lane % (1 << width)) << (number * width) for number, lane in enumerate(lanes))


def check(rtl, parameters):
    knot_w, banks, bank_w = (parameters[name] for name in NAMES)
    gain_frac = knot_w - 3
    weight_frac = min(gain_frac, 7)
    limit = max(signed(knot_w))
    rng = random.Random(0)
    weights = [rng.choice(unsigned(weight_frac + 1)) for _ in range(256)]
    priors = [[rng.choice([-limit, limit, rng.randint(-limit, limit)]) for _ in range(BITS)] for _ in range(banks)]

    vectors = []
    for _ in range(600):
        raw = [rng.randrange(-(1 << 2 * knot_w - 1), 1 << 2 * knot_w - 1) >> rng.randrange(4) for _ in range(BITS)]
        signs = [rng.choice([1, -1]) for _ in range(BITS)]
        bank, snr = rng.choice(unsigned(bank_w)), rng.randrange(256)
        scaled = []
        for code, sign, prior in zip(raw, signs, priors[min(bank, banks - 1)], strict=True):
            llr = sign * max(-limit, min(limit, round(Fraction(code, 1 << gain_frac))))
            scaled.append(int((prior + (llr - prior) * Fraction(weights[snr], 1 << weight_frac)) * (1 << gain_frac)))
        negative = packed([int(sign < 0) for sign in signs], 1)
        inputs = {"raw": packed(raw, 2 * knot_w), "negative": negative, "bank": bank, "snr": snr}
        vectors.append((inputs, {"scaled": packed(scaled, 2 * knot_w)}))

    files = {
        "demapper_snr_weight.mem": "".join(f"{weight:x}\n" for weight in weights),
        "demapper_priors.mem": "".join(f"{packed(word, knot_w):x}\n" for word in priors),
    }
    inputs = {"ce": 1, "raw": BITS * 2 * knot_w, "negative": BITS, "bank": bank_w, "snr": 8}
    settings = parameters | {"BITS": BITS, "ROM": '"./"'}
    check_pipeline(
        Dut(rtl, "isac_demapper_scale", settings, inputs, {"scaled": inputs["raw"]}, files=files), 5, vectors
    )
