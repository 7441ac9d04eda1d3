"""What the name of a signal or a column tells."""

import re

from refmodel.readers.column_names import plain_name, role_of
from refmodel.stream.port import Port

HANDSHAKE_WORDS = {"tvalid": ("tvalid", "valid", "vld"), "tready": ("tready", "ready", "rdy")}
CORE_STREAM = re.compile(r"(?:^|_)(?P<stream>[sm]\d*_axis\w*)_t[a-z]+$")
_CLOCK = re.compile(r".*(?:clk|clock)(?:_?(?:i|in|\d+(?:m|mhz)?))?")
RESET = re.compile(r"(?:i_|sys_|tb_)?(?P<not>n)?[as]?(?:rst|reset)(?P<low>_?n|_b)?(?:_?i)?")
_NO_DATA = re.compile(r".*(?:valid|vld|ready|rdy|last|user|keep)|time|cycle|_trigger|_window|_gap")
_STREAM_WORDS = {"tdata", "tuser", *HANDSHAKE_WORDS["tvalid"], *HANDSHAKE_WORDS["tready"]}
_ENABLE_WORDS = {"en", "ena", "enable", "ce", "we", "wr", "dv", "stb", "strobe", "ok", "good", "active", "keep"}
_VAGUE_WORDS = {"v", "val", "flag", "mask"}
_DECIBELS = re.compile(r"(?<!\d)(?<!\d )db(?:m|w|fs)?\W?$", re.IGNORECASE)  # not the `10 dB` of a title
_WORD = re.compile(r"(?:[A-Z]?[a-z]+|[A-Z]+)\d*")


def words_of(name: str) -> set[str]:
    """`dataValid_1` -> `data` and `valid`."""
    return {word.lower().rstrip("0123456789") for word in _WORD.findall(name[-100:])}


def names_a_stream(name: str) -> bool:
    """Whether a name is that of a tdata, a tuser or a handshake."""
    return bool(_STREAM_WORDS & words_of(name))


def names_an_enable(name: str) -> bool:
    """Whether a name is one that some testbenches give their tvalid, and others something else."""
    return bool((_ENABLE_WORDS | _VAGUE_WORDS) & words_of(name))


def is_vague(name: str) -> bool:
    """Whether such a name is as likely that of a measured value, as `val` is."""
    return bool(_VAGUE_WORDS & words_of(name))


def names_no_data(name: str) -> bool:
    """Whether a name is that of a clock, a reset, a flag or the time."""
    return any(pattern.fullmatch(name.lower()) for pattern in (_CLOCK, RESET, _NO_DATA))


def names_another_quantity(name: str, port: Port) -> bool:
    """Whether a name says dB where powers are due, or anything else where SNRs in dB are."""
    if port.lane_names == ("snr",):
        return bool(words_of(name) & {"code", "noise", "power", "linear", "lin", "variance", "sigma"})
    return "power" in port.lane_names and bool(_DECIBELS.search(name))


def names_a_clock(name: str) -> bool:
    """Whether a name is like `rx_clk` or `clk_dsp`, and not like `clk_en`."""
    words = words_of(name)
    is_about_a_clock = words & {*_ENABLE_WORDS, "locked", "lock", "sel", "rst", "reset", "count", "cnt"}
    return bool(_CLOCK.fullmatch(name.lower()) or (words & {"clk", "clock"} and not is_about_a_clock))


def lane_pattern(name: str, port: Port) -> tuple[str, str]:
    """`out_re` -> `out_*` and `i`. The lane is empty if neither the name nor its last or first word stands for one."""
    words = list(_WORD.finditer(name[:100]))
    parts = [(name, "*")] + [
        (word[0], f"{name[: word.start()]}*{name[word.end() :]}") for word in words[-1:] + words[:1]
    ]
    for part, pattern in parts:
        stem = part.rstrip("0123456789")
        readings = [(plain_name(part).replace("snrdb", "snr"), ""), (role_of(stem), part[len(stem) :])]
        for lane, number in readings:
            if lane and lane in port.lane_names:
                return pattern.replace("*", f"*{number}").lower(), lane
    return name.lower(), ""
