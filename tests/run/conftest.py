import numpy as np
import pytest
from support.dumps import LABELS


@pytest.fixture(scope="session")
def points(design):
    """What the mapper gives for LABELS, as pairs of I and Q in s16/12."""
    return design.mapper(np.array(LABELS)).tolist()
