"""Runs one testbench on any folder of RTL. From tests/: python -m rtl_testbenches NAME FOLDER

The exit status is 0 for a pass, 3 for a failed check, and 4 if no check failed but a case did not compile or
did not end. A crash gives Python's 1.
"""

import sys
from pathlib import Path

from rtl_testbenches import bench
from rtl_testbenches.player import CompileError


def main(name, folder):
    refusals = []
    for parameters in bench(name).CASES:
        try:
            bench(name).check(Path(folder), parameters)
        except AssertionError as failure:
            print(f"with {parameters}: {failure}")
            return 3
        except (CompileError, TimeoutError) as error:
            refusals.append(f"with {parameters}: {error}")
    print(*refusals, sep="\n")
    return 4 if refusals else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
