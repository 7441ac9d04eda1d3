"""Dumps in the layouts of tools that cannot run here, and the rules that all dumps share."""

import contextlib
import warnings
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, SMALL, designed
from support.dumps import (
    FOLDER,
    LABELS,
    check,
    in_a_folder_with_labels,  # noqa: F401
    read_back,
    run,
    word,
    write,
)

import refmodel
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.errors import DesignWarning, InputError
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import open_source, type_by_content
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.store.design import design_json

JUNK = [0x1111, 0x2222]


def clocks(points):
    """Valid, ready and the point for each clock. Every other beat comes after an idle clock and a stall."""
    for number, point in enumerate(points):
        if number % 2:
            yield 0, 1, JUNK
            yield 1, 0, point
        yield 1, 1, point


def ila(labels, radixes, rows, window=1 << 30):
    lines = [f"Sample in Buffer,Sample in Window,TRIGGER,{labels}"]
    if radixes:
        lines.append(f"Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radixes}")
    return lines + [f"{number},{number % window},0,{row}" for number, row in enumerate(rows)]


def ila_stream(points, radix="HEX", form="08x", **keywords):
    labels = "u/m_axis_tvalid,u/m_axis_tready,u/m_axis_tdata[31:0],state[2:0]"
    rows = (f'{valid},{ready},{word(point):{form}},"A,B"' for valid, ready, point in clocks(points))
    return ila(labels, radix and f"HEX,BINARY,{radix},ASCII", rows, **keywords)


def signaltap(points, radix="hex", form="08X", levels=("",)):
    """The bus has a column, and so has each bit. With two `levels` of the clock, each sample has two rows."""
    bus = "top:u|m_axis_tdata"
    bits = ", ".join(f"{bus}[{bit}]" for bit in range(31, -1, -1))
    clock = "clk, " if levels[0] else ""
    header = f"time unit: ns, {clock}top:u|m_axis_tvalid, top:u|m_axis_tready, {bus}[31..0], {bits}, "
    lines = ["Groups:", f"{bus}[31..0] =, {bits},  {radix}", "", "Data:", header]
    lines.append("0, " + "X, " * (header.count(",") - 1))
    for valid, ready, point in clocks(points):
        cells = f"{valid}, {ready}, {word(point):{form}}, {', '.join(f'{word(point):032b}')}, "
        lines += [f"{len(lines) + number}, {level}{cells}" for number, level in enumerate(levels)]
    return lines


def changes(points):
    """Time, clock, valid, ready and the point, as a simulator has them: the registers change along with the edge."""
    yield 0, 0, "x", "x", None
    for number, clock in enumerate([*clocks(points), (0, 0, JUNK)]):
        yield 10 * number + 5, 1, *clock
        yield 10 * number + 10, 0, *clock


def modelsim(points, form="{:08x}", level="{}"):
    """Each name ends above the end of its column. The clock changes a delta cycle ahead of the rest."""
    lines = [
        f"{'ns':>8}{'/tb/clk':>22}{'/tb/m_axis_tdata':>40}",
        f"{'delta':>13}{'/tb/m_axis_tready':>27}",
        f"{'/tb/m_axis_tvalid':>35}{'/tb/pair':>43}",
    ]
    old = ""
    for time, clock, valid, ready, point in changes(points):
        data = form.format(word(point)) if point else "xxxxxxxx"
        new = f"{level.format(valid):>5}{level.format(ready):>5} {data:>29}{'{1 {2}}':>8}"
        lines += [
            f"{time:>8}{delta:>5}{level.format(clock):>17}{cells}" for delta, cells in (("+0", old or new), ("+1", new))
        ]
        old = new
    return lines


def modelsim_events(points):
    lines = []
    for time, clock, valid, ready, point in changes(points):
        i, q = point or "XX"
        lines += [f"@{time} +0", f"/tb/clk {clock}", f"@{time} +1", f"/tb/out_valid {valid}", f"/tb/out_ready {ready}"]
        lines += [f"/tb/out_re {i}", f"/tb/out_im {q}"]
    return lines


def vcd(points, scopes=("dut",), is_blasted=False):
    """The stream stands in each scope, but only the first has the right data."""
    lines = ["$date Mär 1 $end", "$timescale 1 ns $end", "$scope module tb $end", "$var wire 1 c clk $end"]
    for number, scope in enumerate(scopes):
        lines += [f"$scope module {name} $end" for name in scope.split(".")]
        lines += ["$var wire 1 v m_axis_tvalid $end", "$var wire 1 r m_axis_tready $end"]
        if is_blasted:
            lines += [f"$var wire 1 d{bit} m_axis_tdata [{bit}] $end" for bit in range(31, -1, -1)]
        else:
            lines.append(f"$var wire 32 d{number} m_axis_tdata [31:0] $end")
        lines += ["$upscope $end"] * len(scope.split("."))
    lines += ["$upscope $end", "$enddefinitions $end"]
    for time, clock, valid, ready, point in changes(points):
        lines += [f"#{time}", f"{valid}v", f"{ready}r"]
        if point and is_blasted:
            lines += [f"{word(point) >> bit & 1}d{bit}" for bit in range(32)]
        elif point:
            lines += [f"b{word(point) + number:b} d{number}" for number in range(len(scopes))]
        lines.append(f"{clock}c")
    return lines


def printed(points):
    return ["valid,ready,re,im", *(f"{valid},{ready},{i},{q}" for valid, ready, (i, q) in clocks(points))]


DUMPS = {
    "ila.csv": ila_stream,
    "ila_binary.csv": lambda points: ila_stream(points, "BINARY", "032b"),
    "ila_octal.csv": lambda points: ila_stream(points, "OCTAL", "o"),
    "ila_unsigned.csv": lambda points: ila_stream(points, "UNSIGNED", "d"),
    "ila_old.csv": lambda points: ila_stream(points, radix=""),
    "signaltap.csv": signaltap,
    "signaltap_binary.csv": lambda points: signaltap(points, "binary", "032b"),
    "signaltap_chart.csv": lambda points: signaltap(points, "line chart", "e"),
    "signaltap_high_low.csv": lambda points: signaltap(points, levels=("1, ", "0, ")),
    "signaltap_low_high.csv": lambda points: signaltap(points, levels=("0, ", "1, ")),
    "list.lst": modelsim,
    "list.txt": lambda points: modelsim(points, "32'h{:08X}", "1'h{}"),
    "strengths.lst": lambda points: modelsim(points, "{:d}", "St{}"),
    "events.lst": modelsim_events,
    "wave.vcd": vcd,
    "blasted.vcd": lambda points: vcd(points, is_blasted=True),
    "nested.vcd": lambda points: vcd(points, ["dut", "dut.inner"]),
    "print.csv": printed,
}


@pytest.mark.parametrize("name", DUMPS)
def test_a_right_dump_matches_and_no_wrong_one_does(points, name):
    write(name, DUMPS[name](points))
    output = check(name)
    assert "all 8 beats are equal" in output and "4 stalled" in output

    for beat in (0, 7):
        wrong = np.array(points)
        wrong[beat, 1] ^= 1
        write(name, DUMPS[name](wrong.tolist()))
        assert f"first mismatch at beat {beat}" in check(name, status=1)
    for wrong in (points[:2] + points[3:], points[:2] + points[1:], points + points[-1:]):
        write(name, DUMPS[name](wrong))
        assert "the lengths differ" in check(name, status=1)


@pytest.mark.parametrize("name", ["ila.csv", "signaltap.csv", "list.lst", "wave.vcd"])
def test_a_dump_as_windows_saves_it(points, name):
    Path(name).write_text("\n".join(DUMPS[name](points)), encoding="utf-16", newline="\r\n")
    check(name)


# ---- The choice of signals


def test_unknown_names_are_listed_with_the_option_that_picks_them(points):
    rows = (f"{i},{q & 0xFFFF:x},{valid & ready}" for valid, ready, (i, q) in clocks(points))
    write("a.csv", ila("top/a[15:0],top/b[15:0],top/ok", "SIGNED,HEX,HEX", rows))
    with pytest.raises(InputError, match=r"(?s)--expect-signal tdata=NAME.*top/a\[15:0\]\n  top/b\[15:0\]\n  top/ok"):
        check("a.csv")
    check("a.csv --expect-signal tdata=b,a --expect-signal tvalid=ok")
    check("a.csv --expect-signal m_axis_tdata=top/B[15:8],b[7:0],a[15:0] --expect-signal tvalid=top.ok")
    assert "I and Q are swapped" in check("a.csv --expect-signal tdata=a,b --expect-signal tvalid=ok", status=1)
    with pytest.raises(InputError, match=r"whether top/ok is the tvalid .* --expect-signal tvalid=NAME"):
        check("a.csv --expect-signal tdata=b,a")
    check("a.csv --expect-signal tdata=b,a --expect-signal tvalid=none", status=1)


def test_one_probe_may_hold_the_whole_stream(points):
    rows = (f"{valid << 33 | ready << 32 | word(point):x}" for valid, ready, point in clocks(points))
    write("a.csv", ila("probe0[37:4]", "HEX", rows))
    with pytest.raises(InputError, match="has 34 bits, but tdata is 32"):
        check("a.csv")
    options = ("tdata=probe0[35:4]", "tvalid=probe0[37]", "tready=probe0[36]")
    check("a.csv " + " ".join(f"--expect-signal {option}" for option in options))


def test_the_same_name_side_by_side_needs_a_choice(points):
    write("a.vcd", vcd(points, ["dut", "model.core"]))
    with pytest.raises(InputError, match=r"(?s)several signals.*tb.dut.m_axis_tdata.*tb.model.core.m_axis_tdata"):
        check("a.vcd")
    check("a.vcd --expect-signal tdata=dut.m_axis_tdata")
    check("a.vcd --expect-signal tdata=core.m_axis_tdata", status=1)


def test_a_handshake_of_doubtful_name_is_not_passed_over(points):
    rows = [f"{word(point):x},{valid},{ready}" for valid, ready, point in clocks(points)]
    write("a.csv", ila("mapper_0_M_AXIS_TDATA[31:0],sym_vld,sink_rdy", "HEX,HEX,HEX", rows))
    with pytest.raises(InputError, match="cannot tell whether sym_vld is the tvalid"):
        check("a.csv")
    with pytest.raises(InputError, match="cannot tell whether sink_rdy is the tready"):
        check("a.csv --expect-signal tvalid=sym_vld")
    check("a.csv --expect-signal tvalid=sym_vld --expect-signal tready=sink_rdy")


@pytest.mark.parametrize("name", ["vld", "valid_out", "dataValid", "tvalid_1", "ok", "wr_en"])
def test_a_decimal_tables_strobe_is_not_passed_over(design, name):
    write("a.csv", [f"label,{name}", "5,1", "0,0", "7,1"])
    read_back(design, f"a.csv --input-signal tvalid={name}", [5, 7])
    if name in ("vld", "tvalid_1"):
        read_back(design, "a.csv", [5, 7])
    else:
        with pytest.raises(InputError, match=f"cannot tell whether {name} is the tvalid"):
            run("mapper a.csv -o out.npy")
        read_back(design, "a.csv --input-signal tvalid=none", [5, 0, 7])


def test_a_doubtful_signal_that_never_changes_is_no_obstacle(design):
    write("a.csv", ila("s_axis_tdata[5:0],locked,sink_rdy", "UNSIGNED,HEX,HEX", ["5,1,1", "7,1,1"]))
    read_back(design, "a.csv", [5, 7])


@pytest.mark.parametrize("lines", [["time=10 data=01405"], ["cycle data", "10 01405"], ["time data", "10 5125"]])
def test_the_time_is_no_lane(design, lines):
    write("a.txt", lines)
    run(f"demapper a.txt -o out.npy {'' if '5125' in lines[-1] else '--input-radix hex'}")
    assert (np.load("out.npy") == design.demapper(np.array([[5, 5]]))).all()


@pytest.mark.parametrize("lines", [["# valid samples", "5 -3", "7 9"], ["# samples", "5", "-3", "7", "9"]])
def test_a_comment_is_no_header_for_one_known_word(design, lines):
    write("a.txt", lines)
    run("demapper a.txt -o out.npy")
    assert (np.load("out.npy") == design.demapper(np.array([[5, -3], [7, 9]]))).all()


@pytest.mark.parametrize("header", ["out_q out_i", "imData reData"])
def test_a_decimal_tables_lanes_go_by_their_names(points, header):
    write("a.txt", [header, *(f"{q} {i}" for i, q in points)])
    check("a.txt")
    write("a.txt", [header, *(f"{i} {q}" for i, q in points)])
    check("a.txt", status=1)


def test_a_decimal_tables_tuser_chooses_the_profile():
    folder = ROOT / "luts/profiles"
    design = refmodel.load(folder)
    expected = [design.mapper(np.array([5]), profile)[0].tolist() for profile in (0, 1)]
    assert expected[0] != expected[1]
    write("a.csv", ["label,tuser", "5,0", "5,1"])
    run("mapper a.csv -o out.npy", folder=folder)
    assert np.load("out.npy").tolist() == expected
    write("a.csv", ["label,profile", "5,0", "5,1"])
    with pytest.raises(InputError, match=r"whether profile is the tuser.*--input-signal tuser=NAME"):
        run("mapper a.csv -o out.npy", folder=folder)
    run("mapper a.csv -o out.npy --input-signal tuser=profile", folder=folder)
    assert np.load("out.npy").tolist() == expected
    run("mapper a.csv -o out.npy --profile 1", folder=folder)
    assert np.load("out.npy").tolist() == [expected[1]] * 2


def test_both_inputs_and_the_output_come_from_one_dump(design):
    rng = np.random.default_rng(0)
    subcarriers, taps = rng.integers(-4000, 4000, (2, 6, 2))
    symbols = design.equalizer(subcarriers, taps)
    streams = {"s_axis": (subcarriers, 18, 0), "s_axis_taps": (taps, 18, 2), "m_axis": (symbols, 10, 5)}
    rows = [[] for _ in range(11)]
    for beats, width, delay in streams.values():
        for clock, row in enumerate(rows):
            row.append(f"1,{word(beats[clock - delay], width):x}" if 0 <= clock - delay < 6 else "0,0")
    labels = ",".join(f"{name}_tvalid,{name}_tdata[{2 * width - 1}:0]" for name, (_, width, _) in streams.items())
    write("a.csv", ila(labels, ",".join(["HEX"] * 6), map(",".join, rows)))
    run("equalizer a.csv --taps a.csv --expect a.csv")

    write("a.csv", ila(labels.replace("s_axis_taps", "h"), ",".join(["HEX"] * 6), map(",".join, rows)))
    with pytest.raises(InputError, match="--second-signal tdata=NAME"):
        run("equalizer a.csv --taps a.csv --expect a.csv")
    run("equalizer a.csv --taps a.csv --expect a.csv --second-signal tdata=h_tdata")


def test_tuser_chooses_the_bank_and_carries_the_detections(tmp_path):
    design = designed(f"{SMALL} constellation.family=qam profiles.snr_db=[6,10,14]")
    write("design.json", design_json(design))
    iq = np.random.default_rng(0).integers(-200, 200, (9, 2))
    banks = np.arange(9) % 3
    write("in.txt", (f"tuser={bank:02b} tdata={word(beat, 10):05x}" for beat, bank in zip(iq, banks, strict=True)))
    run("demapper in.txt --input-radix hex -o out.npy", folder=tmp_path)
    assert (np.load("out.npy") == design.demapper(iq, banks)).all()

    power = np.where(np.arange(64) == 20, 1 << 30, 1000)
    np.save("power.npy", power)
    detected, threshold = design.cfar(power)
    assert detected.any()
    data = [word([*lanes], design.cfar.output_format.width) for lanes in zip(threshold, power, strict=True)]
    bus = f"m_axis_tdata[{2 * design.cfar.output_format.width - 1}:0]"
    for flags, status in ((4 * detected + 3, 0), (0 * detected + 3, 1)):
        write("a.csv", ila(f"{bus},m_axis_tuser[2:0]", "HEX,HEX", map("{:x},{}".format, data, flags)))
        run("cfar power.npy --expect a.csv", status, folder=tmp_path)
    output = run("cfar power.npy --expect a.csv --expect-signal tuser=none", folder=tmp_path)
    assert "no tuser with detected, so that is not compared" in output


def test_a_narrow_converter_keeps_its_sign(design):
    write("a.csv", ila("adc_i[7:0],adc_q[7:0]", "HEX,HEX", ["80,7f", "ff,01"]))
    run(f"demapper a.csv --scale {2**-6} -o out.npy")
    assert (np.load("out.npy") == design.demapper(np.array([[-256, 254], [-2, 2]]))).all()


def test_all_words_of_a_wide_converter_have_one_width(design):
    """0x200 is positive in 12 bits, though it would fit the lane's 10 as a negative number."""
    write("a.txt", ["200 3ff", "400 fff"])
    run(f"demapper a.txt --input-radix hex --scale {2**-7 / 4} -o out.npy")
    assert (np.load("out.npy") == design.demapper(np.array([[128, 256], [256, 0]]))).all()


# ---- Clocks, resets and gaps


def test_beats_in_reset_are_left_out(design):
    header = "s_axis_tdata,s_axis_tvalid,aresetn"
    write("a.csv", [header, "1,1,0", "2,1,1", "3,1,1"])
    assert "1 in reset" in read_back(design, "a.csv", [2, 3])
    read_back(design, "a.csv --input-signal rst=none", [1, 2, 3])
    read_back(design, "a.csv --input-signal rst=aresetn", [1])
    write("a.csv", [header, "1,1,1", "2,1,0", "3,1,1"])
    read_back(design, "a.csv", [1, 3], warning="line 4: the stream goes on after a reset")


def test_a_probe_that_toggles_does_not_halve_the_capture(design):
    write("a.csv", ila("clk,label[5:0]", "HEX,UNSIGNED", (f"{n % 2},{label}" for n, label in enumerate(LABELS))))
    with pytest.raises(InputError, match=r"clk=clk to sample at its edges, or else clk=none"):
        run("mapper a.csv -o out.npy")
    read_back(design, "a.csv --input-signal clk=none", LABELS)


def test_without_a_clock_a_beat_that_lasts_longer_needs_the_period(design):
    write("a.lst", ["ns delta /tb/label", "0 +0 x", "10 +1 9", "10 +2 1", "20 +1 2", "30 +1 3"])
    assert "1 undefined at the start" in read_back(design, "a.lst", [1, 2, 3])
    write("a.lst", ["ns delta /tb/label", "10 +1 1", "20 +1 2", "40 +1 3"])
    with pytest.raises(InputError, match=r"line 3: a beat lasts for 20 here, and not 10.*clk=PERIOD"):
        run("mapper a.lst -o out.npy")
    read_back(design, "a.lst --input-signal clk=10", [1, 2, 2, 3])
    read_back(design, "a.lst --input-signal clk=none", [1, 2, 3])
    with pytest.raises(InputError, match="lasts for 10 here, and not 4"):
        run("mapper a.lst -o out.npy --input-signal clk=4")


def test_gaps_in_a_capture_are_warned_of(points):
    write("a.csv", ila_stream(points, window=8))
    check("a.csv", warning="2 windows, the second from line 11 on")
    lines = signaltap(points)
    write("a.csv", [*lines[:9], lines[5], *lines[9:]])
    check("a.csv", warning="line 11: the capture goes on after a gap")
    write("a.vcd", "\n".join(vcd(points)).replace("#25\n", "#21\n$dumpoff xc $end\n#22\n$dumpon 0c $end\n#25\n"))
    check("a.vcd", warning="time 22: tb.clk was undefined until here")


def test_an_ila_row_marked_as_a_gap_is_no_beat(design):
    write("a.csv", ila("GAP,s_axis_tdata[7:0]", "UNSIGNED,HEX", ["0,05", "1,00", "0,07"]))
    assert "1 without a sample" in read_back(design, "a.csv", [5, 7])


# ---- Logs

LOGS = {
    "transcript": ["# run -all", "# label=5", "# label=17", "# ** Note: $finish : tb.v(9)", "#    Time: 9 ns"],
    "colons": ["s_axis_tdata: 5", "s_axis_tdata: 17"],
    "times": ["10: 5", "20: 17"],
    "times with units": ["10 ns 5", "20 ns 17"],
    "times in brackets": ["[   10] 5", "[   20] 17"],
    "monitor": ["75000 ns: s_axis_tdata = 0x05", "85000 ns: s_axis_tdata = 0x11"],
    "icarus": ["VCD info: dumpfile a.vcd opened for output.", "5", "17", "tb.sv:12: $finish called at 93 (1ps)"],
}


@pytest.mark.parametrize("name", LOGS)
def test_a_print_within_a_simulators_log(design, name):
    write("a.txt", LOGS[name])
    read_back(design, "a.txt", [5, 17])


# ---- Radixes


@pytest.mark.parametrize(
    ("name", "top", "labels"),
    [
        ("a.txt", "# radix: hex", [16, 36]),
        ("a.txt", "label (hex)", [16, 36]),
        ("a.csv", "label_hex", [16, 36]),
        ("a.csv", "label (oct)", [8, 20]),
        ("a.mem", "// format=mti addressradix=h dataradix=u version=1.0 wordsperline=1 noaddress", [10, 24]),
        ("a.mem", "// format=mti addressradix=d dataradix=h version=1.0 wordsperline=1 noaddress", [16, 36]),
    ],
)
def test_a_radix_in_a_comment_or_a_name_is_obeyed(design, name, top, labels):
    write(name, [top, "10", "24"])
    read_back(design, name, labels)


def test_the_radix_of_an_unused_column_is_its_own(design):
    write("a.csv", ["label (dec),raw (hex)", "10,a", "24,18"])
    read_back(design, "a.csv", [10, 24])


def test_a_stated_radix_is_obeyed(design):
    write("a.csv", ila("label[5:0]", "HEX", ["10", "21"]))
    read_back(design, "a.csv", [16, 33])
    read_back(design, "a.csv --input-radix unsigned", [16, 33], warning="--input-radix is not used")
    write("a.csv", ["count;label", "UNSIGNED;HEX", "0;10", "1;21"])
    read_back(design, "a.csv --input-signal tdata=label", [16, 33])
    write("a.csv", ["label", "Radix - HEX", "10", "21"])
    read_back(design, "a.csv", [16, 33])
    write("a.txt", ["01", "10", "11"])
    for radix, labels in (("bin", [1, 2, 3]), ("hex", [1, 16, 17]), ("unsigned", [1, 10, 11])):
        read_back(design, f"a.txt --input-radix {radix}", labels)


@pytest.mark.parametrize(
    ("lines", "labels"),
    [
        (["10", "11", "1"], [10, 11, 1]),
        (["05", "17", "42"], [5, 17, 42]),
        ([f"{label:02}" for label in range(40)], range(40)),
        (["0x1f", "12", "0b11"], [31, 12, 3]),
        (["0b10", "0b11"], [2, 3]),
        (["# radix: 2", "10", "11"], [10, 11]),
        (["label,note", "5,snr=1", "17,snr=2"], [5, 17]),
        (["5 # n=0 snr=1", "17 # n=1 snr=2"], [5, 17]),
        (["Capture of Monday", "n,label,note", "0,5,ab", "1,17,x"], [5, 17]),
    ],
)
def test_a_plain_table_is_decimal(design, lines, labels):
    write("a.csv", lines)
    read_back(design, "a.csv", labels)


@pytest.mark.parametrize("name", ["a", "dc", "d0", '"x"'])
def test_a_name_is_a_header_where_hex_words_would_not_fit(design, name):
    write("a.csv", [name, "17", "42"])
    read_back(design, "a.csv", [17, 42])


def test_binary_without_leading_zeros_needs_its_radix():
    write("a.txt", ["1011", "11"] * 512)
    with pytest.raises(InputError, match="--input-radix"):
        run("cfar a.txt -o out.npy")
    run("cfar a.txt -o out.npy --input-radix bin")


VCD = "$var wire 1 c clk $end $var wire 6 d label $end $enddefinitions $end\n#0\n0c\nb1 d\n"
ILA = "Sample in Buffer,Sample in Window,TRIGGER,s_axis_tdata[5:0]\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX\n"


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("demapper a.txt", "080 040\n016 071", "states no radix.*--input-radix"),
        ("demapper a.txt", "3e2 1e1", "states no radix"),
        ("demapper a.txt", "5a 3d3\n1 2", "--input-radix"),
        ("demapper a.txt", "00000101 00000011", "states no radix"),
        ("demapper a.txt", "979 90", "i = 979 is outside.*--input-radix"),
        ("demapper a.txt", "1 2\n3 f", "line 2: column 2: 'f' is not a number.*--input-radix"),
        ("demapper a.txt", "x x\nx x\n1 2", "line 1: .* has undefined bits"),
        ("demapper a.txt", "i,q\nX,3\n1,2", "line 2: .* has undefined bits"),
        ("demapper a.txt", "UUUUUUUUUU\n1\n2\n3", "line 1: .* has undefined bits"),
        ("demapper a.txt", "05a 3d3\n0x2 01e", "line 2: .* has undefined bits"),
        ("demapper a.txt --input-radix hex", "005a 03d3", "q = 979 is outside"),
        ("demapper a.txt --input-radix hex", "ffd3005a", "does not fit the 20 bits"),
        ("demapper a.txt --input-radix hex", "05a\n3d3\n388", "ends within a beat"),
        ("demapper a.txt --input-radix hex", "05a 3d3\n388", "line 2 has 1 cells"),
        ("demapper a.txt --input-radix unsigned", "-1 2", "negative, but the radix is unsigned"),
        ("demapper a.txt --input-radix unsigned --scale 1", "600 4095", "4095 is wider than 10 bits"),
        ("demapper a.txt --input-radix signed", "512 2", "i = 512 is outside"),
        ("demapper a.txt --input-radix bin", "1" * 99 + "0" * 99 + " 1", "is outside"),
        ("demapper a.csv", ",2\n3,4", "line 1: column 1: a cell is empty"),
        ("demapper a.csv", "valid,re\n1,5", "does not tell by its names"),
        ("demapper a.csv --input-radix hex", "i,q\n05a,\n3d3,", "line 2: q: '' is not a hex word"),
        ("demapper a.txt", "i=1 q=2\ni=1 q=2\nq=3 i=4", "line 3 does not have just the labels i, q"),
        ("mapper a.txt", "1\n- tb.v:9: Verilog $finish\n2", "line 3: the rows go on after the simulation ends"),
        ("mapper a.txt", "label: 1\n$finish\nlabel: 2", "line 3: the rows go on after the simulation ends"),
        ("mapper a.txt", "label = 1\n$finish\nlabel = 2", "line 3: the rows go on after the simulation ends"),
        ("mapper a.mem", "// format=mti dataradix=a\n1", "line 1 states the radix 'a'"),
        ("mapper a.mem", "0: 05", "`mem save` with -noaddress"),
        ("demapper a.txt", "75 1 2\n85 3 4", "--input-signal tdata=3,2"),
        ("mapper a.txt", "x\n1\n2", "line 1: 'x' may be a header.*--input-header"),
        ("mapper a.txt", "tdata tvalid\n1 1\n2 x", "line 3: tvalid is undefined"),
        ("mapper a.txt", "tdata tvalid tready\n1 1 x", "line 2: tready is undefined"),
        ("mapper a.txt", "tdata tvalid\n1 2", "'2' is not one bit"),
        ("mapper a.txt", "tdata tvalid\n1 0", "holds no beat.*1 idle"),
        ("mapper a.csv", ILA + "0,0,0,40", "line 3: .*40 is wider than 6 bits"),
        ("mapper a.csv", ILA + "0,0,0,01\n1,1", "line 4 has 2 cells"),
        ("mapper a.csv", ILA.replace("HEX", "ASCII") + "0,0,0,1", "radix 'ASCII'"),
        ("mapper a.csv --input-signal tdata=y", ILA, "has no signal 'y'"),
        ("mapper a.csv --input-signal tdata=s_axis_tdata[6:1]", ILA, "is no slice of"),
        ("mapper a.csv --input-signal tvalid=s_axis_tdata", ILA, "tvalid is one bit"),
        ("mapper a.csv --input-signal data=y", ILA, "give ROLE=NAME"),
        ("mapper a.csv --input-radix ten", ILA, "choose from hex, bin, signed, unsigned"),
        ("mapper a.csv --expect-radix hex", ILA, "need --expect"),
        ("mapper a.cs16 --input-radix hex", "", "do not apply"),
        ("mapper labels.txt --output-format vcd", "1", "vcd is only read"),
        ("mapper a.lst", "ns delta /a\n0 +0 10\n5 +0 21", "states no radix"),
        ("mapper a.lst", "ns delta /a\n0 +0 1\n5 +0 x\n10 +0 1", "line 3: .* has undefined bits"),
        ("mapper a.lst", "ns delta /a\n5 +0 1\n0 +0 2", "line 3: the time runs backwards"),
        ("mapper a.lst", "ns delta /a\n5 +0 1 2", "line 2 has 2 values"),
        ("mapper a.lst", "ns /tb/a_long_name\n delta /b\n5 +0 1 2", "do not stand above their columns"),
        ("mapper a.vcd", VCD, "clk never rises"),
        ("mapper a.vcd", VCD + "#5\n1c\nb11", "time 5: 'b11' is cut short"),
        ("mapper a.vcd", VCD + "#5\n1c\n$comment", "is cut short"),
        ("mapper a.vcd", VCD + "#5\n1e", "time 5: '1e' changes a signal that is not declared"),
        ("mapper a.vcd", VCD + "b1q d\n#5\n1c", "time 5: label: '1q' is not a binary word"),
        ("mapper a.vcd", VCD + "#5\n1c\n#4\n0c", "time 5: the time runs backwards"),
        ("mapper a.vcd", VCD + "bx1 d\n#5\n1c", "time 5: label = x1 has undefined bits"),
        ("mapper a.vcd", "", "declares no signal"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_doubt_or_a_fault_is_refused(command, text, message):
    write(command.split()[1], text)
    with pytest.raises(InputError, match=message):
        run(f"{command} -o out.npy")
    assert not Path("out.npy").exists()


MEMORIES = {
    "a.coe": lambda points: ["radix=16;", "coefdata=", *(f"{word(point):x}," for point in points), ";"],
    "a.mem": lambda points: ["/* */ @0", *(f"{word(point):08x}" for point in points)],
    "a.mif": lambda points: ["DEPTH=8; WIDTH=32; CONTENT BEGIN [0..7]:", *(f"{word(p):x}" for p in points), "; END;"],
}


@pytest.mark.parametrize(
    "name", ["ila.csv", "signaltap.csv", "list.lst", "events.lst", "wave.vcd", "print.csv", *MEMORIES]
)
def test_a_damaged_dump_gives_only_input_errors(points, name):
    text = "\n".join((DUMPS | MEMORIES)[name](points))
    pieces = ["", *",;\n \"'[]{}:=@#$%-x_.é²", "9" * 30, "'h", "/*"]
    rng = np.random.default_rng(0)
    for _ in range(12):
        at = rng.integers(len(text))
        write(name, text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 5, len(text)]) :])
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=DesignWarning):
            run_job(RunRequest("mapper", FOLDER, Path("labels.txt"), expect=Path(name)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ila.csv", "signaltap.csv", "list.lst", "wave.vcd", "print.csv", "a.coe"])
def test_a_long_dump_streams(design, points, name):
    """The first beats come out before the reader has got to a fault at the end of the file."""
    write(name, [*(DUMPS | MEMORIES)[name](points * 700), "no row"])
    port = design.descriptor(MapperCore).ports["m_axis"]
    options = DumpOptions("--expect", "m_axis")
    file_type = type_by_content(Path(name), format_of(Path(name), None, ""))
    chunks = open_source(Path(name), file_type, port, options).chunks
    assert next(chunks).values[:8].tolist() == points
    with pytest.raises(InputError):
        list(chunks)
