"""Print the GMI and the CPU time of both trainers side by side, as a Markdown table."""

import argparse
import time
from dataclasses import replace
from itertools import product

from refmodel.errors import InputError
from refmodel.golden.rates import gmi
from refmodel.shaping import Goal, train
from refmodel.shaping.goal import TRAINERS

TRAINED_FAMILIES = ("gpas", "pas", "geometric", "probabilistic", "joint")


def measure(goal: Goal) -> list[str]:
    """Train for a goal, and give two cells of the table: the GMI in bit/symbol, and the CPU seconds."""
    start = time.process_time()
    constellation = train(goal)
    seconds = time.process_time() - start
    return [f"{gmi(constellation, goal.snr_db):.4f}", f"{seconds:.1f}"]


def print_row(cells: list[str]) -> None:
    """Print one row of the table at once, since the next may take a while."""
    print("| " + " | ".join(cells) + " |", flush=True)


def print_table(goals: list[Goal], trainers: list[str]) -> None:
    """Print a row for each goal, with two columns for each trainer."""
    headings = ["family", "limit"]
    for trainer in trainers:
        headings += [f"{trainer} GMI", "seconds"]
    print_row(headings)
    print_row(["---"] * len(headings))
    for goal in goals:
        cells = [goal.family, f"{goal.kurtosis:g}"]
        for trainer in trainers:
            cells += measure(replace(goal, trainer=trainer))
        print_row(cells)


def main() -> None:
    """Compare the trainers on every family and limit that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", nargs="+", choices=TRAINED_FAMILIES, default=TRAINED_FAMILIES)
    parser.add_argument("--kurtosis", nargs="+", type=float, default=[1.2])
    parser.add_argument("--trainer", nargs="+", choices=TRAINERS, default=TRAINERS)
    parser.add_argument("--bits", type=int, default=6)
    parser.add_argument("--amplitude-bits", type=int, default=2)
    parser.add_argument("--snr-db", type=float, default=10)
    options = parser.parse_args()
    try:
        goals = [
            Goal(family, options.bits, options.amplitude_bits, limit, options.snr_db)
            for family, limit in product(options.family, options.kurtosis)
        ]
    except InputError as error:
        parser.error(str(error))

    # A trivial goal goes first, which keeps the import of torch out of the times.
    train(Goal("pas", bits=2, amplitude_bits=0, kurtosis=None, snr_db=10))
    print_table(goals, options.trainer)


if __name__ == "__main__":
    main()
