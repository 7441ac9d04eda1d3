"""A demapper as a user would write it: from rom/ and the formulas of the docs, with nothing of refmodel."""

import ast
import re
from fractions import Fraction


def round_up(x, bits):
    return (x + (1 << bits >> 1)) >> bits


def round_and_saturate(x, bits, width):
    most = (1 << width - 1) - 1
    return max(-most, min(most, round(Fraction(x, 1 << bits))))


def lerp(left, right, fraction, bits):
    return left + round_up((right - left) * fraction, bits)


def position(x, step, zoom, fine):
    offset = (fine << step) - (fine << (step - zoom))
    return min(x << zoom, x + offset)


def c_constants(header):
    """The macros and the arrays of a constants file, by name."""
    text = header.read_text()
    macros = re.findall(r"^#define (\w+) (\S+?)u? /\*", text, re.MULTILINE)
    arrays = re.findall(r"^static const \w+ (\w+)\[\d+\] = \{(.*)\};", text, re.MULTILINE)
    constants = {name: ast.literal_eval(value) for name, value in macros}
    return constants | {name: ast.literal_eval(f"[{entries}]") for name, entries in arrays}


class OwnDemapper:
    """Its attributes in upper case are the constants, without ISAC_DEMAPPER_."""

    def __init__(self, rom):
        for name, value in c_constants(rom / "demapper_constants.h").items():
            setattr(self, name.removeprefix("ISAC_DEMAPPER_"), value)
        self.roms = {}
        for path in rom.glob("demapper_*.mem"):
            name = path.stem.removeprefix("demapper_")
            self.roms[name] = [self.lanes(name, int(word, 16)) for word in path.read_text().split()]
            assert len(self.roms[name]) == self.of(name, "DEPTH")

    def of(self, table, what):
        return getattr(self, f"{table.upper()}_{what}")

    def lanes(self, table, word):
        width = self.of(table, "W")
        fields = [word >> lane * width & (1 << width) - 1 for lane in range(self.of(table, "LANES"))]
        return [field - (field >> width - 1 << width) * self.of(table, "SIGNED") for field in fields]

    def size(self, x):
        return min(abs(x), (1 << self.IN_W - 1) - 1)

    def table(self, name, x, bank):
        index = self.of(name, "INDEX")
        step, dropped = self.TABLE_STEPS[index], self.TABLE_DROPPED[index]
        place = position(x, step, self.TABLE_ZOOMS[index], self.TABLE_FINE[index])
        address = bank * self.TABLE_KNOTS[index] + (place >> step)
        (left,), (right,) = self.roms[name][address : address + 2]
        return lerp(left, right, place % (1 << step) >> dropped, step - dropped)

    def amplitudes(self, stem, count, x, bank):
        return [(self.table(f"{stem}{bit}", x, bank) << self.GAIN_FRAC, False) for bit in range(count)]

    # Each method gives `raw` and `negative` for each bit.

    def folded(self, i, q, bank, phase_bits=None):
        def scale(v, bit):
            return round_up(v * self.TANGENTS[bit - 3], self.TANGENT_FRAC)

        phase_bits = phase_bits or self.BITS - self.AMPLITUDE_BITS
        sides = [2 * q, 2 * i, abs(2 * i) - abs(2 * q)]
        y, x = sorted([abs(2 * i), abs(2 * q)])
        for bit in range(3, phase_bits):
            across = scale(x, bit) - y if bit == 3 else y - scale(x, bit)
            sides.append(across)
            x, y = x + scale(y, bit), abs(across)
        projection = x + scale(y, phase_bits) if phase_bits > 2 else x + y if phase_bits == 2 else abs(2 * q)

        llrs = self.amplitudes("amplitude", self.AMPLITUDE_BITS, projection, bank)
        for bit, side in enumerate(sides[:phase_bits]):
            t = max(bit - 1, 0)
            llrs.append(
                (self.table(f"distance{t}", abs(side), bank) * self.table(f"gain{t}", projection, bank), side < 0)
            )
        return llrs

    def polar(self, i, q, bank):
        x, y, z = self.size(i) << 3, self.size(q) << 3, 0
        for step, turn in enumerate(self.CORDIC_TURNS):
            way = -1 if y < 0 else 1
            x, y, z = x + way * (y >> step), y - way * (x >> step), z + way * turn
        radius = x >> 3
        angle = max(0, min(z >> 3, (1 << self.IN_W) - 1))

        phase_bits = self.BITS - self.AMPLITUDE_BITS
        llrs = self.amplitudes("amplitude", self.AMPLITUDE_BITS, radius, bank)
        for axis in (q, i)[:phase_bits]:
            llrs.append((self.table("cartesian", self.size(axis), bank) << self.GAIN_FRAC, axis < 0))
        for t in range(phase_bits - 2):
            llrs.append((self.table(f"angular{t}", angle, bank) * self.table("radial", radius, bank), False))
        return llrs

    def separable(self, i, q, bank, bits=None):
        llrs = self.amplitudes("amplitude_i", self.I_BITS, self.size(i), bank)
        llrs += self.amplitudes("amplitude_q", (bits or self.BITS) - self.AXES - self.I_BITS, self.size(q), bank)
        for name, axis in [("sign_i", i), ("sign_q", q)][: self.AXES]:
            llrs.append((self.table(name, self.size(axis), bank) << self.GAIN_FRAC, axis < 0))
        return llrs

    def mixed(self, i, q, table_set):
        bank, rung = divmod(table_set, self.RUNGS)
        phase_bits = self.BANK_PHASE_BITS[bank]
        in_its_datapath = sum(bool(each) == bool(phase_bits) for each in self.BANK_PHASE_BITS[:bank])
        its_set = in_its_datapath * self.RUNGS + rung
        if phase_bits:
            llrs = dict(enumerate(self.folded(i, q, its_set, phase_bits)))
        else:
            llrs = dict(enumerate(self.separable(i, q, its_set, self.SEPARABLE_BITS), start=self.FOLDED_BITS))
        return [llrs.get(source, (0, False)) for source in self.BANK_SOURCES[bank * self.BITS :][: self.BITS]]

    def grid(self, i, q, bank):
        def cell(x):
            away = position(self.size(x), self.STEP, self.ZOOM, self.FINE)
            return divmod(((self.KNOTS - 1) << self.STEP) + (-away if x < 0 else away), 1 << self.STEP)

        side = 2 * self.KNOTS - 1
        (column, along_i), (row, along_q) = cell(i), cell(q)
        first = (bank * side + row) * side + column
        corners = [self.roms["grid"][first + offset] for offset in (0, 1, side, side + 1)]
        llrs = []
        for a, b, c, d in zip(*corners, strict=True):
            level = lerp(lerp(a, b, along_i, self.STEP), lerp(c, d, along_i, self.STEP), along_q, self.STEP)
            llrs.append((level << self.GAIN_FRAC, False))
        return llrs

    def scaled(self, llrs, bank, snr):
        (weight,) = self.roms["snr_weight"][snr]
        scaled = []
        for (raw, negative), prior in zip(llrs, self.roms["priors"][bank], strict=True):
            level = round_and_saturate(raw, self.GAIN_FRAC, self.KNOT_W)
            excess = (-level if negative else level) - prior
            total = (prior << self.SNR_WEIGHT_FRAC) + excess * weight
            scaled.append((total << self.GAIN_FRAC - self.SNR_WEIGHT_FRAC, False))
        return scaled

    def __call__(self, i, q, bank, snr):
        method = getattr(self, self.METHOD)
        if self.SNR_W:
            (rung,) = self.roms["snr_rung"][snr]
            llrs = self.scaled(method(i, q, bank * self.RUNGS + rung), bank, snr)
        else:
            llrs = method(i, q, bank)
        lanes = []
        for source, negated in zip(self.LANE_SOURCES, self.LANE_NEGATED, strict=True):
            raw, negative = llrs[source]
            rounded = round_and_saturate(raw, self.SHIFT, self.LLR_W)
            lanes.append(-rounded if negative != negated else rounded)
        return lanes
