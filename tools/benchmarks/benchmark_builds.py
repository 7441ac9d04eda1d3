"""What whole commands cost, start-up and exit included. It prints a table of docs/dev/performance.md."""

import contextlib
import tempfile
from pathlib import Path

from command_cost import command_cost

CHECKOUT = Path(__file__).parents[2]
RUNS_OF_COMMAND = {
    "build": 3,
    "build --no-report": 3,
    "build --no-report --max-gmi-loss 0.01": 3,
    "build --set link.data_rate=2.648": 1,
    "build --set link.data_rate=3.4 --set constellation.kurtosis=1.25": 1,
    "build --preset fading": 1,
    "build --preset modes": 1,
    "build --preset drone": 1,
    "export luts/fr2-100mhz": 3,
}
"""The quickest run counts."""


def print_cost(command: str, runs: int) -> None:
    """Each run writes a new folder."""
    costs = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            costs.append(command_cost(*command.split(), "-o", folder))
    best = min(costs, key=lambda cost: cost.wall_seconds)
    cells = [
        f"`refmodel {command}`",
        f"{best.wall_seconds:.1f} s",
        f"{best.cpu_seconds:.1f} s",
        f"{best.peak_mib:.0f} MiB",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    print("| command | time | CPU time | memory |")
    print("|---|---|---|---|")
    with contextlib.chdir(CHECKOUT):
        for command, runs in RUNS_OF_COMMAND.items():
            print_cost(command, runs)


if __name__ == "__main__":
    main()
