import pytest
from support import LUTS

import refmodel


@pytest.fixture(scope="session")
def design():
    """The default preset."""
    return refmodel.load(LUTS / "fr2-100mhz")
