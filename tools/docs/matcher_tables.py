"""Print the tables in docs/blocks/table_matcher.md: what the table matcher loses, and how many errors it flags."""

import numpy as np

from refmodel.analysis.link.budget import budget
from refmodel.blocks.link.matcher.profile import matcher_roms
from refmodel.blocks.link.matcher.table.roms import TreeRoms
from refmodel.build import make_design
from refmodel.design import Design
from refmodel.readers.spec import load_spec

CASES = (
    *(f"constellation.kurtosis={limit}" for limit in (1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.6, 2)),
    "matcher.rom_kbit=40",
    "matcher.rom_kbit=200",
    "ccdm.length=96",
    "constellation.bits=8 constellation.amplitude_bits=3 constellation.snr_db=16",
    "constellation.family=probabilistic constellation.bits=4",
    "constellation.family=pas constellation.kurtosis=1.1",
    "constellation.family=pas",
    "constellation.family=pas constellation.kurtosis=2",
    "constellation.family=pas constellation.kurtosis=2 matcher.rom_kbit=200",
)
WRONG_LETTERS = (1, 2, 5, 10, 20)
BLOCKS = 20_000


def design_of(kind: str, settings: str = "") -> Design:
    """The default spec with this kind of matcher."""
    return make_design(load_spec(settings=[f"matcher.kind={kind}", *settings.split()]))


def loss(design: Design) -> float:
    """From the float GMI to the net rate."""
    figures = budget(design)
    return figures.gmi_float - figures.net_rate


def flagged_share(design: Design, wrong_letters: int) -> float:
    """Of blocks in which so many letters have become a neighbour in the alphabet."""
    rng = np.random.default_rng(0)
    (matcher,) = design.matchers
    blocks = matcher.encode(rng.integers(0, 2, (BLOCKS, matcher.k)))
    for block in blocks:
        places = rng.choice(matcher.n, wrong_letters, replace=False)
        moved = block[places] + rng.choice([-1, 1], wrong_letters)
        is_outside = (moved < 0) | (moved >= matcher.letters)
        block[places] = np.where(is_outside, 2 * block[places] - moved, moved)
    return 1 - matcher.dematch(blocks).valid.mean()


def main() -> None:
    """Print each row as it is measured."""
    print("| settings | k | kbit in the matcher | in the dematcher | loss | with a CCDM |\n|---|---|---|---|---|---|")
    for settings in CASES:
        design = design_of("table", settings)
        roms = TreeRoms(*matcher_roms(design.profiles, 0))
        kbits = f"{roms.matcher_bits / 1000:.0f} | {roms.dematcher_bits / 1000:.0f}"
        losses = f"{loss(design):.3f} | {loss(design_of('ccdm', settings)):.3f}"
        print(f"| `{settings}` | {design.matchers[0].k} | {kbits} | {losses} |", flush=True)

    print(f"\n| wrong letters in a block | {' | '.join(map(str, WRONG_LETTERS))} |")
    print("|---" * (len(WRONG_LETTERS) + 1) + "|")
    for kind in ("table", "ccdm"):
        design = design_of(kind)
        print(f"| flagged by `{kind}` | {' | '.join(f'{flagged_share(design, each):.0%}' for each in WRONG_LETTERS)} |")


if __name__ == "__main__":
    main()
