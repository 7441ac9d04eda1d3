"""A path that ends in a list of targets. `refmodel run` gives such a list in metres and m/s, and draws its map."""

from abc import abstractmethod

import numpy as np

from refmodel.blocks.radar.target_list.model import Records
from refmodel.cores.range_doppler_call import RangeDoppler
from refmodel.stream.core import Batch
from refmodel.stream.graph import Chain


class ListingPath(Chain):
    """It takes every OFDM symbol, uses one in `doppler.stride`, and gives a list for each map."""

    @property
    @abstractmethod
    def radar(self) -> RangeDoppler:
        """The model of one map."""

    @abstractmethod
    def reference(self, batch: Batch) -> np.ndarray:
        """What that model takes for the batch's second input: (frames, K, 2)."""


def list_columns(records: Records) -> np.ndarray:
    """A list as the beats of its port, (records + 1, 4): range, velocity, power and is_target.

    The beat that closes it has the number of targets found in place of a power.
    """
    targets = np.pad(records.codes, ((0, 0), (0, 1)), constant_values=1)
    return np.vstack([targets, [0, 0, records.found, 0]])
