"""What whole commands cost, start-up and exit included. It prints a table of docs/performance.md."""

import tempfile
from pathlib import Path

from command_cost import command_cost

DEFAULT_DESIGN = Path(__file__).parent.parent / "luts" / "fr2-100mhz"
REPEATS = 3
"""The quickest counts, since the first may wait for numba's compiler."""
COMMANDS = (
    "build",
    "build --no-report",
    "build --no-report --max-gmi-loss 0.01",
    "build --preset fading",
    "build --preset fading --no-report",
    "build --preset drone",
    "build --preset drone --no-report",
)


def print_cost(shown: str, *arguments: str | Path) -> None:
    """Each run writes a new folder."""
    costs = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            costs.append(command_cost(*arguments, "-o", folder))
    best = min(costs, key=lambda cost: cost.wall_seconds)
    print(f"| `{shown}` | {best.wall_seconds:.1f} s | {best.cpu_seconds:.1f} s | {best.peak_mib:.0f} MiB |", flush=True)


def main() -> None:
    print("| command | time | CPU time | memory |")
    print("|---|---|---|---|")
    for command in COMMANDS:
        print_cost(f"refmodel {command}", *command.split())
    print_cost("refmodel export luts/fr2-100mhz", "export", DEFAULT_DESIGN)


if __name__ == "__main__":
    main()
