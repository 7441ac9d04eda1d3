import pytest
from support import LUTS
from support.shared import share_in

import refmodel
from refmodel.readers.constellation import read_constellation


@pytest.fixture(scope="session", autouse=True)
def shared_results(request, tmp_path_factory):
    """Pytest empties its base folder at the start of a run. Under xdist, each worker has a folder within that."""
    base = tmp_path_factory.getbasetemp()
    share_in((base.parent if hasattr(request.config, "workerinput") else base) / "shared")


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
