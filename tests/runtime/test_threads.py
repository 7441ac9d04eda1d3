"""Work on threads."""

import subprocess
import sys
import threading

import pytest

from refmodel.runtime.executor import on_threads
from refmodel.runtime.threads import in_slices, thread_pool

PATIENCE_S = 60


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")


def test_tasks_run_side_by_side_and_their_results_come_in_order():
    second_has_run = threading.Event()

    def task(number):
        if number == 1:
            second_has_run.set()
        return number, second_has_run.wait(PATIENCE_S)

    with on_threads() as threads:
        assert list(threads.map(task, [(0,), (1,), (2,)])) == [(0, True), (1, True), (2, True)]


def test_a_batch_is_not_shared_out_again_within_a_pool():
    def slices():
        return in_slices(lambda rows: rows, rows=4, grain=2)

    with on_threads() as threads:
        assert threads.start(slices).result() == [slice(0, 4)]
    assert slices() == [slice(0, 2), slice(2, 4)]


def test_the_jobs_that_wait_are_dropped_after_an_error():
    is_dropped = threading.Event()
    with pytest.raises(KeyboardInterrupt), thread_pool(1) as pool:
        pool.submit(is_dropped.wait, PATIENCE_S)
        waiting = pool.submit(print)
        waiting.add_done_callback(lambda _: is_dropped.set())
        raise KeyboardInterrupt
    assert waiting.cancelled()


_BUILD_THAT_NAMES_THE_IMPORTS_OF_ITS_THREADS = """
import sys, threading, refmodel
from refmodel.build import build

class Watch:
    def find_spec(self, name, path, target=None):
        if threading.current_thread() is not threading.main_thread():
            print(name)

sys.meta_path.insert(0, Watch())
settings = "ofdm.fft_size=64 ccdm.length=48 constellation.family=pas constellation.bits=4"
build(refmodel.load_spec(settings=settings.split()), sys.argv[1])
"""


@pytest.mark.slow
def test_the_threads_of_a_build_import_neither_numba_nor_a_kernel(tmp_path):
    """Such imports can deadlock, but only now and then. Numba's later imports are under its own lock."""
    command = [sys.executable, "-c", _BUILD_THAT_NAMES_THE_IMPORTS_OF_ITS_THREADS, tmp_path]
    imported = subprocess.check_output(command, text=True).split()
    assert [name for name in imported if name == "numba" or name.startswith("refmodel")] == []
