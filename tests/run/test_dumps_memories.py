"""Memory files as inputs and dumps: .coe, .mif, and what $readmemh takes. Icarus judges the latter elsewhere."""

import mif
import numpy as np
import pytest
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

from refmodel.errors import InputError


@pytest.mark.parametrize("suffix", ["coe", "mif", "mem"])
def test_the_mappers_own_rom_is_its_output_for_each_label(suffix):
    write("labels.txt", map(str, range(64)))
    assert "all 64 beats are equal" in check(FOLDER / f"rom/mapper_points.{suffix}")


@pytest.mark.parametrize("radix", ["BIN", "OCT", "HEX", "UNS"])
def test_a_mif_from_the_mif_package(points, radix):
    bits = np.array([[word(point) >> bit & 1 for bit in range(32)] for point in points], np.uint8)
    write("a.mif", mif.dumps(bits, address_radix=radix, data_radix=radix))
    check("a.mif")


MIF = """% A comment
  of two lines; with a semicolon %
width=6; DEPTH = 12; -- no more
ADDRESS_RADIX=DEC;
DATA_RADIX = DEC;
CONTENT
BEGIN
  [0..11] : 0;
  [2..6]: 1 2;  % in turn %
  9 : -1 17
      42;
END;
"""


def test_a_mif_with_ranges_and_comments(design):
    write("a.mif", MIF)
    read_back(design, "a.mif", [0, 0, 1, 2, 1, 2, 1, 0, 0, 63, 17, 42], warning="8 of its words over earlier ones")
    write("a.mif", "DEPTH=4; WIDTH=6; CONTENT BEGIN 1:2a; END")
    read_back(design, "a.mif", [0, 42, 0, 0], warning="no word for 3 of its 4 addresses")
    write("xilinx.mif", (f"{label:06b}" for label in LABELS))
    read_back(design, "xilinx.mif", LABELS)


@pytest.mark.parametrize(
    "text",
    [
        "; a list, 1, 2\nMEMORY_INITIALIZATION_RADIX = 2;\nMemory_Initialization_Vector =\n101,\n;3\n10001,\n111111;",
        "memory_initialization_radix=16; memory_initialization_vector=05 11\n3F\n; \n",
        "radix=10; decimal, that is\ncoefficient_width=6;\ncoefdata=5, 17,\n-1; the last one",
    ],
)
def test_a_coe(design, text):
    write("a.coe", text)
    read_back(design, "a.coe", [5, 17, 63])


def test_two_hex_columns_are_lanes_and_two_whole_words_are_beats(points):
    write("lanes.hex", (f"{i & 0xFFFF:04x} {q & 0xFFFF:04x}" for i, q in points))
    check("lanes.hex")
    write("words.hex", (f"{word(points[n]):08x} {word(points[n + 1]):08x}" for n in range(0, 8, 2)))
    check("words.hex")


@pytest.mark.parametrize(
    ("words", "labels"), [("00000001 00000010", [1, 16]), ("000001 000010", [1, 2]), ("00000001 00100010", [1, 34])]
)
def test_padded_hex_words_of_zeros_and_ones_stay_hex(design, words, labels):
    write("a.mem", words.split())
    read_back(design, "a.mem", labels)


def test_hex_words_that_look_like_no_beats_need_an_option(points):
    write("flag.hex", (f"{word(point):08x} 1" for point in points))
    with pytest.raises(InputError, match=r"each word may be a beat.*--expect-signal tdata=word"):
        check("flag.hex")
    check("flag.hex --expect-signal tdata=word", status=1)
    check("flag.hex --expect-signal tdata=1 --expect-signal tvalid=2")

    write("turns.hex", (f"{code & 0xFFFF:04x}" for point in points for code in point))
    write("turns.coe", f"radix=10; coefdata={','.join(str(code) for point in points for code in point)};")
    for name in ("turns.hex", "turns.coe"):
        with pytest.raises(InputError, match="may be one lane, or a whole beat"):
            check(name)
        check(f"{name} --expect-signal tdata=word", status=1)
    check("turns.hex --expect-format csv")


SIZES = "DEPTH=2; WIDTH=6; CONTENT BEGIN\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.mem", "01\n@3 02", "line 2: the address @3 leaves @1 without a word"),
        ("a.mem", "@ffffffffffff 01 @0 02", "leaves @1 without a word"),
        ("a.mem", "01\n@x 02", "line 2: '@x' is no hex address"),
        ("a.mem", "01\n/* 02\n03", "line 2: the comment .* is never closed"),
        ("a.mem", "01\n0z", "line 2: word = 0z has undefined bits"),
        ("a.mem", "01\n-2", "line 2: word: '-2' is not a hex word"),
        ("a.hex", ":0100000005FA", "Intel HEX is not read"),
        ("a.coe", "radix=10;\ncoefdata=5,17,", "may be cut short"),
        ("a.coe", "radix=7;\ncoefdata=1;", "the radix is '7'"),
        ("a.coe", "radix=10;", "has no words"),
        ("a.coe", "radix=10;\ncoefdata=1;\n2;", "line 3: '2' stands outside"),
        ("a.coe", "radix=10;\ncoefdata=1; 2, 3;", "line 2: '2, 3' stands outside"),
        ("a.coe", "radix=10;\ncoefdata=0.5;", "line 2: word: '0.5' is not a whole decimal number"),
        ("a.coe", "radix=2;\ncoefdata=12;", "'12' is not a binary word"),
        ("a.coe", "coefdata=10,11;", "states no radix.*--input-radix"),
        ("a.coe", "coefdata=1;\nradix=2;", "the radix must come ahead"),
        ("a.coe", "radix=10;\ncoefdata=64;", "word = 64 does not fit the 6 bits"),
        ("a.mif", SIZES + "0:1;", "it has no END"),
        ("a.mif", SIZES + "0:1; END; 1:2;", "goes on after the END"),
        ("a.mif", SIZES + "1:1 2; END;", "line 2: .* reaches past the DEPTH of 2"),
        ("a.mif", SIZES + "0:1\n1:2; END;", "line 3: .* is neither ADDRESS"),
        ("a.mif", SIZES + "0:1 40; END;", "40 is wider than 6 bits"),
        ("a.mif", SIZES.replace("6", "8") + "0:1 40; END;", "does not fit the 6 bits"),
        ("a.mif", SIZES.replace("2", "9" * 12) + "END;", "the limit is 16,777,216"),
        ("a.mif", SIZES.replace("6", "9" * 12) + "END;", "the limit of 4,096 bits"),
        ("a.mif", "WIDTH=6; CONTENT BEGIN END;", "must state DEPTH"),
    ],
)
def test_a_bad_memory_file_is_refused(name, text, message):
    write(name, text)
    with pytest.raises(InputError, match=message):
        run(f"mapper {name} -o out.npy")
