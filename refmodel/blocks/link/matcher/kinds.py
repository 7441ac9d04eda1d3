"""The kinds of distribution matcher."""

from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.table.model import TableMatcher

MATCHER_KINDS: dict[str, type[DistributionMatcher]] = {each.kind: each for each in (Ccdm, TableMatcher)}
"""By the name that `matcher.kind` gives them."""
