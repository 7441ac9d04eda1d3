"""The kinds of distribution matcher."""

from refmodel.fixed.ccdm import Ccdm
from refmodel.fixed.distribution_matcher import DistributionMatcher
from refmodel.fixed.table_matcher import TableMatcher

MATCHER_KINDS: dict[str, type[DistributionMatcher]] = {each.kind: each for each in (Ccdm, TableMatcher)}
"""By the name that `matcher.kind` gives them."""
