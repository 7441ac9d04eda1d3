"""`run` reads a file as it says. Where two readings fit, it refuses, and the option that it names settles it."""

from pathlib import Path

import numpy as np
import pytest
from support.dumps import (
    in_a_folder_with_labels,  # noqa: F401
    read_back,
    run,
    word,
    write,
)

from refmodel.errors import InputError

IQ = [[64, 32], [-64, 96]]
"""0.5+0.25j and -0.5+0.75j in s10/7, the format of the demapper's input."""


@pytest.fixture
def gives(design):
    """Assert that a file, with its options, is these codes as the demapper's input."""

    def gives(source, codes):
        output = run(f"demapper {source} -o out.npy --force")
        assert np.load("out.npy").tolist() == design.demapper(np.array(codes)).tolist()
        return output

    return gives


def refused(command, message):
    with pytest.raises(InputError, match=message):
        run(f"{command} -o refused.npy")
    assert not Path("refused.npy").exists()


ORDINARY = {
    "a valid beside floats": "valid,i,q\n1,0.5,0.25\n0,0.0,0.0\n1,-0.5,0.75",
    "a valid as a float": "# i q valid\n5e-01 2.5e-01 1.0e+00\n0.0 0.0 0.0e+00\n-0.5 0.75 1.0e+00",
    "a valid as a truth value": "rx_re,rx_im,rx_valid\n0.5,0.25,True\n,,False\n-0.5,0.75,TRUE",
    "a valid beside complex numbers": "time,sym,sym_valid\n0,(0.5+0.25j),1\n1,0j,0\n2,(-0.5+0.75j),1",
    "a handshake": "i;q;valid;ready\n0,5;0,25;1;1\n-0,5;0,75;1;0\n-0,5;0,75;1;1",
    "a data frame with its index": ",0,1\n0,0.5,0.25\n1,-0.5,0.75",
    "a series with its index": ",0\n0,(0.5+0.25j)\n1,(-0.5+0.75j)",
    "complex numbers called x": "x\n0.5+0.25i\n-0.5+0.75i",
    "units in the names": "Q (V) I (V)\n0.25 0.5\n0.75 -0.5",
    "a row of units": "time,i,q\ns,V,V\n0,0.5,0.25\n1,-0.5,0.75",
    "a column called error": "i,q,error\n64,32,0\n-64,96,1",
    "tabs after commas": "64,\t32\n-64,\t96",
    "decimal commas among spaces": "0,5 0,25\n-0,5 0,75",
    "a title": "Capture 7 of 9\n64 32\n-64 96",
    "an instrument's settings": "Date,2024-01-05\nGain,12\nI,Q\n64,32\n-64,96",
    "a header with commas above spaces": "q,i\n32 64\n96 -64",
    "a header with spaces above commas": "Q I\n32,64\n96,-64",
    "names with spaces": "Imag Part   Real Part\n32 64\n96 -64",
    "one column of decimal commas": "0,5\n0,25\n-0,5\n0,75",
    "a row's name that starts like a comment": "run,i,q\na,64,32\n# b,1,1\n#2,-64,96",
    "a row that is commented out": "64,32\n#1,1\n-64,96",
    "a count of the clocks": "clock,i,q\n100,64,32\n101,-64,96",
    "a value called val": "i,q,val\n64,32,1\n-64,96,7",
    "named corner cases": "case,i,q\nmax,64,32\nmin,-64,96",
    "a mark on a frame's first row": "frame,i,q\n7,64,32\n,-64,96",
    "an index in hex": "address,i,q\n9,64,32\na,-64,96",
    "lanes with a number": "Q1,I1\n32,64\n96,-64",
    "a complex column under a name like a word": "z\n0.5+0.25j\n-0.5+0.75j",
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_table_needs_no_option(gives, name):
    write("a.csv", ORDINARY[name])
    gives("a.csv", IQ)


def test_a_vector_from_r(design):
    write("a.csv", '"","x"\n"1",5\n"2",17')
    read_back(design, "a.csv", [5, 17])


def test_what_is_left_out_is_counted(gives):
    write("a.csv", "Monday\ni,q\n\n64,32\n,\n\n-64,96\n")
    assert "left out: 3 empty, 1 above the data, as titles" in gives("a.csv", IQ)


DOUBTS = {
    "polar": ("mag,phase\n0.5,0.25\n-0.5,0.75", "--input-signal", "--input-signal tdata=phase,mag", IQ),
    "polar in a comment": ("# mag phase\n0.5 0.25\n-0.5 0.75", "--input-signal", "--input-signal tdata=2,1", IQ),
    "swapped": ("rxq,rxi\n32,64\n96,-64", "--input-signal", "--input-signal tdata=rxq,rxi", IQ),
    "swapped in a comment": ("# b1,a1\n32,64\n96,-64", "--input-signal", "--input-signal tdata=b1,a1", IQ),
    "unknown names": ("ch1,ch2\n64,32\n-64,96", "--input-signal", "--input-header no", IQ),
    "two pairs": ("tx_i,tx_q,rx_i,rx_q\n1,1,64,32\n1,1,-64,96", "--input-signal", "--input-signal tdata=rx_q,rx_i", IQ),
    "more columns": ("9 0.5 0.25 1.5\n9 -0.5 0.75 1.5", "--input-signal", "--input-signal tdata=3,2", IQ),
    "an enable": ("i,q,en\n0.5,0.25,1\n0,0,0\n-0.5,0.75,1", "tvalid=NAME", "--input-signal tvalid=en", IQ),
    "a vague enable": ("i,q,val\n64,32,1\n0,0,0\n-64,96,1", "tvalid=NAME", "--input-signal tvalid=val", IQ),
    "a flag": ("i,q,s_flag\n64,32,1'b1\n0,0,1'b0\n-64,96,1'b1", "tvalid=NAME", "--input-signal tvalid=s_flag", IQ),
    "a word for an index": ("n,i,q\n0,64,32\npilot,-64,96", "tvalid=none", "--input-signal tvalid=none", IQ),
    "names above spaces": ("Time [s]  Channel 1\n0.5 0.25\n-0.5 0.75", "--input-signal", "--input-header no", IQ),
    "an oscilloscope": (
        "x-axis,1,2\nsecond,Volt,Volt\n0,0.5,0.25\n1,-0.5,0.75",
        "x-axis",
        "--input-signal tdata=2,1",
        IQ,
    ),
    "a real signal": ("voltage\n0.5\n0.25\n-0.5\n0.75", "--input-header no", "--input-header no", IQ),
    "a shape": ("2 2\n0.5 0.25\n-0.5 0.75", "--input-header", "--input-header yes --input-signal tdata=2,1", IQ),
    "a data frame": ("0,1\n0.5,0.25\n-0.5,0.75", "--input-header", "--input-header yes", IQ),
    "no data frame": ("0,1\n0.5,0.25\n-0.5,0.75", "--input-header", "--input-header no", [[0, 128], *IQ]),
    "a series": ("0\n(0.5+0.25j)\n(-0.5+0.75j)", "--input-header", "--input-header yes", IQ),
    "a header or hex": ("a0 b\n40 20", "--input-radix hex", "--input-header no --input-radix hex", [[160, 11], IQ[0]]),
    "hex or a header": ("a b\n64 32", "--input-header", "--input-header yes --input-signal tdata=b,a", IQ[:1]),
    "short hex": (
        "ff fe\n10 20",
        "--input-radix hex",
        "--input-radix hex --input-signal tdata=2[7:0],1[7:0]",
        [[-1, -2], [16, 32]],
    ),
    "codes as floats": ("6.4e+01,3.2e+01\n-6.4e+01,9.6e+01", "--input-radix signed", "--input-radix signed", IQ),
    "values as whole floats": ("64.0,1.0\n-2.0,3.0", "--scale 1", "--scale 1", [[511, 128], [-256, 384]]),
    "codes with one fraction": ("64,32\n-64,96\n64,32.5", "--input-radix signed", f"--scale {2**-7}", [*IQ, IQ[0]]),
    "a lone real column": ("time,value\n0,5125\n1,6149", "tdata=value", "--input-signal tdata=value", [[5, 5], [5, 6]]),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_doubt_is_refused_until_an_option_settles_it(gives, name):
    text, advice, options, codes = DOUBTS[name]
    write("a.csv", text)
    refused("demapper a.csv", advice)
    gives(f"a.csv {options}", codes)


@pytest.mark.parametrize(
    "text",
    [
        ",i,q\n0,64,32\n1,-64,96\nMittelwert,0,64",
        "n,i,q\n0,64,32\n1,-64,96\n,0,128",
        "time;i;q\n0,1;0,5;0,25\n0,2;-0,5;0,75\n;0;0,5",
        "name,i,q\none,64,32\ntwo,-64,96\nGrand Total,0,128",
        ",n,i,q\n,0,64,32\n,1,-64,96\n,(Summe),0,128",
        ",0\n0,0.5\n1,0.25\n2,-0.5\n3,0.75\nmean,0.25",
    ],
)
def test_a_row_that_sums_up_the_others_is_no_beat(gives, text):
    write("a.csv", text)
    refused("demapper a.csv", f"line {len(text.splitlines())} .* may sum up the other rows")
    write("a.csv", text.rpartition("\n")[0])
    gives("a.csv", IQ)


@pytest.mark.parametrize(
    ("header", "step", "rows", "names"),
    [("", 1, 4, "column 2,column 1"), ("", 1 / 128, 16, "column 2,column 1"), ("x,y\n", 1, 4, "y,x")],
)
def test_a_real_signal_beside_its_x_axis_is_not_i_and_q(gives, header, step, rows, names):
    q_codes = np.random.default_rng(0).integers(-100, 100, rows) | 1
    write("a.csv", header + "\n".join(f"{row * step},{code / 128}" for row, code in enumerate(q_codes)))
    refused("demapper a.csv", f"may be an index or the time.*tdata={names}")
    gives("a.csv --input-signal tdata=2,1", [[round(row * step * 128), code] for row, code in enumerate(q_codes)])


def test_a_row_without_an_index_can_be_declared_a_beat(gives):
    write("a.csv", "n,i,q\n0,64,32\n1,-64,96\n,64,32")
    gives("a.csv --input-signal tvalid=none", [*IQ, IQ[0]])


def test_times_that_are_rounded_are_no_i():
    write("a.csv", "\n".join(f"{row / 44100:.6f},{row % 7}" for row in range(500)))
    refused("demapper a.csv", "may be an index or the time")


def test_a_vague_name_is_judged_by_all_its_cells(gives):
    write("a.csv", "i,q,val\n64,32,0\n-64,96,1\n64,32,2")
    gives("a.csv", [*IQ, IQ[0]])


@pytest.mark.parametrize(
    ("header", "codes"),
    [
        ("", [[row, 1] for row in range(20)]),
        ("", [[row, 1 - 3 * row] for row in range(20)]),
        ("", [[-row, row % 3] for row in range(20)]),
        ("", [[row, row % 3] for row in range(15)]),
        ("i,q\n", [[row, row % 3] for row in range(20)]),
    ],
    ids=["level", "slanted", "falling", "short", "named"],
)
def test_a_sweep_of_i_needs_no_option(gives, header, codes):
    write("a.csv", header + "\n".join(f"{i / 128},{q / 128}" for i, q in codes))
    gives("a.csv", codes)


def test_short_hex_words_with_their_top_bit_set_need_a_width(gives):
    write("a.txt", "7f 01\n10 80")
    refused("demapper a.txt --input-radix hex", r"line 2: .* may be negative in 8 bits.*tdata=column 2\[7:0\]")
    gives("a.txt --input-radix hex --input-signal tdata=2[9:0],1[9:0]", [[127, 1], [16, 128]])


def test_whole_floats_in_an_array_or_a_dump(gives, design):
    np.save("a.npy", np.array(IQ, float))
    refused("demapper a.npy", "may be codes of s10/7 or values")
    gives("a.npy --input-radix signed", IQ)
    np.savetxt("llrs.txt", design.demapper(np.array(IQ)))
    refused("demapper a.npy --input-radix signed --expect llrs.txt", "--expect-radix signed")
    run("demapper a.npy --input-radix signed --expect llrs.txt --expect-radix signed")

    np.save("qam.npy", np.array([1 + 3j, -3 - 1j]))
    gives("qam.npy", [[128, 384], [-384, -128]])


@pytest.mark.parametrize("header", ["", "i,q\n", "Capture\ni,q\n"])
@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#NV", "#¡VALOR!", "NA", "n/a", "null", "-", "Err:502", "1.2.3"])
def test_a_first_row_without_numbers_is_not_dropped(header, cell):
    Path("a.csv").write_text(f"{header}{cell},{cell}\n0.5,0.25\n0.1,0.2\n", encoding="utf-8")
    refused("demapper a.csv", f"line {1 + header.count(chr(10))}: .* is not a number")


@pytest.mark.parametrize("first", ["#N/A", "NaN", "5-", "\N{ZERO WIDTH SPACE}5", "label\noverflow"])
def test_a_first_label_that_is_damaged_is_not_dropped(first):
    Path("a.txt").write_text(f"{first}\n5\n17\n", encoding="utf-8")
    refused("mapper a.txt", "line [12]")


@pytest.mark.parametrize(
    "header", ["power_db", "power\ndBm", "dBm", "PdB", "Trace1 [dBm]", "level dBFS", "Power (dB)", "n,power [dBm]"]
)
def test_decibels_are_no_powers(header):
    write("a.csv", [header, *["0," * header.count(",") + "3.5"] * 1024])
    refused("cfar a.csv", "--input-signal tdata=NAME")


@pytest.mark.parametrize("text", ["1 2 OK\n3 4\n5 6", "first: 1 2\n3 4\n5 6", "i=1 q=2\nI=3 Q=4", "5 6\ni=1 q=2"])
def test_a_first_row_of_another_shape_is_not_dropped(text):
    write("a.txt", text)
    refused("demapper a.txt", "line [12]")


@pytest.mark.parametrize(
    ("block", "text"),
    [
        ("demapper", "I;Q\n0,5;0,25\n#\u041d/\u0414;0,3\n0,1;0,2"),
        ("demapper", "I;Q\n0,5;0,25\n#YOK;#YOK\n0,1;0,2"),
        ("demapper", "I;Q\n\n#YOK;0,3\n0,1;0,2"),
        ("mapper", "label\n5\n#####\n6"),
    ],
)
def test_a_failed_cell_in_any_language_is_no_comment(block, text):
    Path("a.csv").write_text(text, encoding="utf-8")
    refused(f"{block} a.csv", "line 3: .* is not a number")


def test_rows_that_equal_a_data_frames_header_are_data(design):
    write("a.csv", "0\n5\n0\n7\n0")
    read_back(design, "a.csv --input-header yes", [5, 0, 7, 0])


def test_points_that_may_mark_thousands():
    write("a.csv", "i;q\n1.500;-320\n-12;2.048")
    refused("equalizer a.csv", "may mark thousands")


def test_an_option_for_another_role_leaves_a_memory_file_its_words(design):
    write("a.hex", "01 02\n03 04")
    read_back(design, "a.hex --input-signal tvalid=none", [1, 2, 3, 4])
    read_back(design, "a.hex --input-signal tvalid=none --input-signal tdata=word[5:0]", [1, 2, 3, 4])


def test_the_addresses_of_mem_save_are_no_time_stamps():
    write("a.txt", "// format=mti addressradix=d dataradix=h\n1: 1b\n0: 1a")
    refused("mapper a.txt", "-noaddress")


@pytest.mark.parametrize("text", ["64,\n32,\n", ",64\n,32\n"])
def test_an_empty_lane_does_not_make_the_other_take_turns(text):
    write("a.csv", text)
    refused("demapper a.csv", "only one column that is not empty")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "const int16_t x[4] = {64, 32,\n-64, 96,\n1, 2\n};"),
        ("a.txt", "static short x[][2] =\n{\n64, 32\n};"),
        ("a.txt", "std::vector<int> x = {\n64, 32\n};"),
        ("a.hex", "uint32_t x[] = {\n0x1405,\n};"),
        ("a.h", "int x[] = {64, 32};"),
    ],
)
def test_a_c_array_is_called_one(name, text):
    write(name, text)
    refused(f"demapper {name}", "C array")


# ---- Dumps as the tools write them

ILA = "Sample in Buffer,Sample in Window,TRIGGER,{}\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,{}\n"


@pytest.mark.parametrize(("i_bits", "q_bits"), [(12, 8), (12, 10), (8, 16), (9, 11)])
@pytest.mark.parametrize("names", ["sym_i sym_q", "probe0 probe1"])
def test_lanes_of_unequal_widths_are_not_joined(gives, i_bits, q_bits, names):
    i_name, q_name = names.split()
    codes = [[-41, 51], [69, -53]]
    rows = "".join(f"{n},{n},0,{word([i], i_bits):x},{word([q], q_bits):x}\n" for n, (i, q) in enumerate(codes))
    write("a.csv", ILA.format(f"{i_name}[{i_bits - 1}:0],{q_name}[{q_bits - 1}:0]", "HEX,HEX") + rows)
    gives("a.csv" if "sym" in names else f"a.csv --input-signal tdata={q_name},{i_name}", codes)


def test_two_slices_of_one_bus_are_lanes_and_three_are_joined(gives):
    write("a.csv", ILA.format("d[31:0]", "HEX") + "0,0,0,000100ff\n")
    gives("a.csv --input-signal tdata=d[27:16],d[7:0]", [[-1, 1]])
    gives("a.csv --input-signal tdata=d[19:12],d[11:8],d[7:0]", [[255, 64]])


def test_a_probe_without_its_lowest_bits_is_not_shifted_unasked(gives):
    write("a.csv", ILA.format("rx_i[9:2],rx_q[9:2]", "HEX,HEX") + "0,0,0,10,08\n")
    refused("demapper a.csv", "may lack a lane's lowest bits")
    gives("a.csv --input-signal tdata=rx_q,rx_i", [[16, 8]])


@pytest.mark.parametrize("valid", ["symbol_valid", "symbol_vld", "symbolValid", "symbol_tvalid"])
def test_a_valid_is_named_after_its_data(design, valid):
    rows = "0,0,0,05,1,1\n1,1,0,05,0,1\n2,2,0,07,1,0\n3,3,0,07,1,1\n"
    write("a.csv", ILA.format(f"rx/symbol[5:0],rx/{valid},rx/symbol_ready", "HEX,HEX,HEX") + rows)
    assert "1 idle, 1 stalled" in read_back(design, "a.csv", [5, 7])


def test_chipscopys_gap_has_no_radix(design):
    write("a.csv", ILA.format("GAP,s_axis_tdata[7:0]", "HEX") + "0,0,1,0,10\n1,1,0,1,XX\n2,2,0,0,11\n")
    assert "1 without a sample" in read_back(design, "a.csv", [16, 17])


ILA_VCD = """$timescale 1ps $end $scope module dut $end
$var reg 6 # u0/label [5:0] $end $var reg 1 T _TRIGGER $end $var reg 1 W _WINDOW $end $var reg 1 G _GAP $end
$upscope $end $enddefinitions $end
#0 $dumpvars b101 # 1T 0W 0G $end #1 0T #3 b111 # """


@pytest.mark.parametrize(
    ("end", "labels", "warning"),
    [
        ("", [5, 5, 5, 7], None),
        ("#5", [5, 5, 5, 7, 7, 7], None),
        ("#4 1G bx # #6 0G b1 #", [5, 5, 5, 7, 1], None),
        ("#4 1W #5 b1 #", [5, 5, 5, 7, 7, 1], "a second window"),
    ],
)
def test_each_unit_of_an_ilas_time_is_a_sample(design, end, labels, warning):
    write("a.vcd", ILA_VCD + end)
    read_back(design, "a.vcd", labels, warning)


def test_an_ila_that_waits_for_ever_is_refused_at_once():
    write("a.vcd", ILA_VCD + f"#{10**17}")
    refused("mapper a.vcd", "past the limit")


def test_a_clock_of_another_name_is_not_passed_over(design):
    declarations = "$var wire 1 c ck $end $var wire 6 d s_axis_tdata $end $enddefinitions $end"
    write("a.vcd", f"{declarations} #0 0c b1 d #5 1c #10 0c #15 1c")
    refused("mapper a.vcd", "whether ck is the clk")
    read_back(design, "a.vcd --input-signal clk=ck", [1, 1])


def two_clocks(data, own, other):
    """The label is 1 at each edge of its own clock, which rises twice. The other rises once."""
    variables = f"$var wire 6 d {data} $end $var wire 1 a {own} $end $var wire 1 b {other} $end"
    return f"{variables} $enddefinitions $end #0 0a 0b b1 d #1 1a #2 0a 1b #3 1a"


def test_of_two_clocks_only_a_name_can_choose(design):
    write("a.vcd", two_clocks("rx", "rx_clk", "clk"))
    read_back(design, "a.vcd", [1, 1])
    for other in ("cfg_clk", "clk"):
        write("a.vcd", two_clocks("s_axis_tdata", "clk_dsp", other))
        refused("mapper a.vcd", "--input-signal clk=NAME")
        read_back(design, "a.vcd --input-signal clk=clk_dsp", [1, 1])


def test_an_acknowledge_may_be_tready(design):
    write("a.csv", "label,label_valid,label_ack\n5,1,0\n5,1,1")
    refused("mapper a.csv", "whether label_ack is the tready")
    read_back(design, "a.csv --input-signal tready=label_ack", [5])


def test_very_many_doubtful_signals_are_not_watched():
    bits = "".join(f"$var wire 1 n{number} flag{number} $end\n" for number in range(100))
    write("a.vcd", bits + two_clocks("s_axis_tdata", "clk", "flag"))
    refused("mapper a.vcd", "and 61 more is the tvalid")


def bit_by_bit(version, indices, scopes=1):
    """The bits 000011 in the order in which they are declared."""
    variables = "".join(f"$var wire 1 d{place} label [{index}] $end\n" for place, index in enumerate(indices))
    scope = f"$scope module tb $end $var wire 1 c clk $end {variables} $upscope $end\n"
    changes = "#0 0c 0d0 0d1 0d2 0d3 1d4 1d5 #5 1c"
    return f"$version {version} $end\n{scope * scopes} $enddefinitions $end\n{changes}"


@pytest.mark.parametrize("scopes", [1, 2])
@pytest.mark.parametrize("indices", [range(6), range(5, -1, -1), range(1, 7)])
def test_modelsim_lists_the_bits_of_a_bus_from_left_to_right(design, indices, scopes):
    write("a.vcd", bit_by_bit("ModelSim Version 2020.1", indices, scopes))
    read_back(design, "a.vcd", [0b000011])


def test_rising_indices_from_another_tool_need_their_direction(design):
    write("a.vcd", bit_by_bit("another", range(6)))
    refused("mapper a.vcd", r"(?s)--input-signal tdata=NAME.*label\[5:0\].*label\[0:5\]")
    read_back(design, "a.vcd --input-signal tdata=label[0:5]", [0b000011])
    read_back(design, "a.vcd --input-signal tdata=label[5:0]", [0b110000])


def test_an_ascending_bus_in_two_parts(design):
    write("a.csv", ILA.format("label[0:1],label[2:5]", "BINARY,BINARY") + "0,0,0,10,0011\n")
    read_back(design, "a.csv", [0b100011])
