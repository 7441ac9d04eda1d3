"""Work on threads."""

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
