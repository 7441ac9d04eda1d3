"""isac_shift_add multiplies a signed x by an unsigned factor, without a register."""

from rtl_testbenches.codes import operands, signed, unsigned
from rtl_testbenches.player import Dut

CASES = [{"WIDTH": width, "BITS": bits} for width, bits in [(5, 4), (1, 3), (4, 1), (20, 7)]]


def check(rtl, parameters):
    width, bits = parameters["WIDTH"], parameters["BITS"]
    dut = Dut(rtl, "isac_shift_add", parameters, {"x": width, "factor": bits}, {"y": width + bits}, has_clock=False)
    clocks = [{"x": x, "factor": factor} for x, factor in operands(signed(width), unsigned(bits))]
    for ports in dut.play(clocks):
        product = ports["x"] * ports["factor"]
        assert ports["y"] == product % (1 << (width + bits)), f"{ports}: y is not {product}"
