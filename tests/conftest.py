import pytest
from support import LUTS

import refmodel
from refmodel.readers.constellation import read_constellation


@pytest.fixture(scope="session")
def design():
    """The default preset."""
    return refmodel.load(LUTS / "fr2-100mhz")


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a constellation file, and read that."""

    def read(content, snr_db=10.0, **rules):
        (path := tmp_path / "mine").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_constellation(path, snr_db, **rules)

    return read
