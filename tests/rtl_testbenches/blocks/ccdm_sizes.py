"""isac_ccdm_sizes gives a profile's data bits, and the words that they reach into."""

from rtl_testbenches.codes import list_parameter
from rtl_testbenches.player import Dut

DATA_W = 16
# Each k is a whole number of words, or a bit more or less.
CASES = [{"KS": ks, "WORDS": words} for ks, words in [([0], 1), ([1, 15, 16], 1), ([16, 17, 31, 32, 33, 47, 48], 3)]]


def check(rtl, parameters):
    ks, words = parameters["KS"], parameters["WORDS"]
    profile_w = len(ks).bit_length()
    settings = {"PROFILES": len(ks), "PROFILE_W": profile_w, "KS": list_parameter(ks), "WORDS": words}
    outputs = {"k": (DATA_W * words).bit_length(), "used_words": words.bit_length()}
    dut = Dut(rtl, "isac_ccdm_sizes", settings, {"profile": profile_w}, outputs, has_clock=False)

    answers = dut.play([{"profile": profile} for profile in range(len(ks))])
    for k, answer in zip(ks, answers, strict=True):
        word_starts = range(0, k, DATA_W)
        assert (answer["k"], answer["used_words"]) == (k, len(word_starts)), f"for k = {k}: {answer}"
