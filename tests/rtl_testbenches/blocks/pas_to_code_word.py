"""isac_pas_to_code_word gives each code word part by part, in its profile's order."""

from rtl_testbenches.codes import in_beats
from rtl_testbenches.placement import CASES, WORD_W, check_streams, code_words, sizes
from rtl_testbenches.player import Dut

__all__ = ["CASES", "check"]
ITEM_W = 3
TAG_W = 3


def check(rtl, parameters):
    lanes, symbols = parameters["LANES"], parameters["SYMBOLS"]

    def traffic(rng):
        beats, owed = [], []
        for profile, places in code_words(rng, lanes, symbols):
            tag = rng.getrandbits(1) << 2 | profile
            items = [[rng.getrandbits(ITEM_W) for _ in range(lanes)] for _ in range(symbols)]
            first, *others = [{"in_data": in_beats(symbol, lanes, ITEM_W)[0]} for symbol in items]
            beats += [first | {"in_tag": tag}, *others]
            words = in_beats([items[symbol][lane] for symbol, lane in places], WORD_W, ITEM_W)
            owed += [{"out_data": word, "out_tag": tag, "out_last": 0} for word in words]
            owed[-1]["out_last"] = 1
        return beats, owed

    inputs = {"rst": 1, "in_data": lanes * ITEM_W, "in_tag": TAG_W, "in_valid": 1, "out_ready": 1}
    outputs = {"in_ready": 1, "out_data": WORD_W * ITEM_W, "out_tag": TAG_W, "out_last": 1, "out_valid": 1}
    every_size = parameters | sizes(lanes) | {"ITEM_W": ITEM_W, "TAG_W": TAG_W}
    check_streams(Dut(rtl, "isac_pas_to_code_word", every_size, inputs, outputs), traffic)
