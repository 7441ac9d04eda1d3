"""isac_pas_to_symbols gives each symbol its bits from the parts of a code word, and zeros in its other lanes."""

from rtl_testbenches.codes import in_beats
from rtl_testbenches.placement import CASES, WORD_W, check_streams, code_words, sizes
from rtl_testbenches.player import Dut

__all__ = ["CASES", "check"]


def check(rtl, parameters):
    lanes, symbols = parameters["LANES"], parameters["SYMBOLS"]

    def traffic(rng):
        beats, owed = [], []
        for profile, places in code_words(rng, lanes, symbols):
            bits = [rng.getrandbits(1) for _ in places]
            spare = [1] * (-len(bits) % WORD_W)
            beats += [{"in_data": word, "in_profile": profile} for word in in_beats(bits + spare, WORD_W)]
            labels = [0] * symbols
            for bit, (symbol, lane) in zip(bits, places, strict=True):
                labels[symbol] |= bit << (lanes - 1 - lane)
            owed += [{"out_data": label, "out_profile": profile} for label in labels]
        return beats, owed

    inputs = {"rst": 1, "in_data": WORD_W, "in_profile": 2, "in_valid": 1, "out_ready": 1}
    outputs = {"in_ready": 1, "out_data": lanes, "out_profile": 2, "out_valid": 1}
    check_streams(Dut(rtl, "isac_pas_to_symbols", parameters | sizes(lanes), inputs, outputs), traffic)
