"""Print the GMI and the CPU time of both trainers side by side, as a Markdown table."""

import argparse
import time
from dataclasses import replace

from refmodel.errors import InputError
from refmodel.golden.rates import gmi
from refmodel.shaping import Goal, train
from refmodel.shaping.goal import TRAINERS

FAMILIES = ("gpas", "pas", "geometric", "probabilistic", "joint")


def measure(goal: Goal) -> str:
    start = time.process_time()
    constellation = train(goal)
    seconds = time.process_time() - start
    return f"{gmi(constellation, goal.snr_db):.4f} | {seconds:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--kurtosis", nargs="+", type=float, default=[1.2])
    parser.add_argument("--trainer", nargs="+", choices=TRAINERS, default=TRAINERS)
    parser.add_argument("--bits", type=int, default=6)
    parser.add_argument("--amplitude-bits", type=int, default=2)
    parser.add_argument("--snr-db", type=float, default=10)
    options = parser.parse_args()
    try:
        goals = [
            Goal(family, options.bits, options.amplitude_bits, limit, options.snr_db)
            for family in options.family
            for limit in options.kurtosis
        ]
    except InputError as error:
        parser.error(str(error))

    train(Goal("pas", 2, 0, None, 10))  # keeps the import of torch out of the first time
    print("| family | limit |" + "".join(f" {trainer} GMI | seconds |" for trainer in options.trainer))
    print("| --- " * (2 + 2 * len(options.trainer)) + "|")
    for goal in goals:
        cells = " | ".join(measure(replace(goal, trainer=trainer)) for trainer in options.trainer)
        print(f"| {goal.family} | {goal.kurtosis:g} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
