"""One interface for work that spreads: in this thread, on threads, on local processes, or on a Dask cluster.

A task is the tuple of arguments for one call of a function. Each task carries its own seed, so results do not depend on
where or in what order tasks run.
"""

import contextlib
import multiprocessing
import os
import pickle
import pkgutil
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from itertools import islice
from types import ModuleType
from typing import Any, TypeVar

from refmodel.errors import InputError, import_extra, require
from refmodel.runtime.threads import core_count, thread_count, thread_pool
from refmodel.version import __version__

T = TypeVar("T")
_THREAD_COUNT_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
_CONNECT_TIMEOUT_S = 10
_CLUSTER_RETRIES = 2
_VERSION_NAME = "refmodel:__version__"
_MOST_WORKERS_ON_WINDOWS = 61
"""ProcessPoolExecutor refuses more there."""
_MOST_THREADS = 4
"""Each takes memory, and more would mostly wait for the interpreter lock."""


class Executor:
    """Runs tasks one after another, in this process. `executor` gives those that run them side by side."""

    def completed(self, function: Callable[..., T], tasks: Iterable[tuple]) -> Iterator[tuple[int, T]]:
        """(index, function(*task)) for each task as it ends. Tasks are drawn lazily, and stop when the caller does."""
        for index, task in enumerate(tasks):
            yield index, function(*task)

    def map(self, function: Callable[..., T], tasks: Iterable[tuple]) -> Iterator[T]:
        """function(*task) for each task, in the order of the tasks."""
        ended_early: dict[int, T] = {}
        next_index = 0
        for index, result in self.completed(function, tasks):
            ended_early[index] = result
            while next_index in ended_early:
                yield ended_early.pop(next_index)
                next_index += 1


class _ParallelExecutor(Executor, ABC):
    """Keeps workers busy, with one task more under way than they can run at once, so that none waits for work."""

    @abstractmethod
    def _slots(self) -> int:
        """How many tasks can run at once."""

    @abstractmethod
    def _submit(self, function: Callable[..., Any], task: tuple) -> Any:
        """Start a task, and return its future."""

    @abstractmethod
    def _wait_for_any(self, running: list[Any]) -> Iterable[Any]:
        """Wait until one of these futures has ended, and return all that have."""

    def completed(self, function: Callable[..., T], tasks: Iterable[tuple]) -> Iterator[tuple[int, T]]:
        waiting = enumerate(tasks)
        running: dict[Any, int] = {}  # each future, and the index of its task
        try:
            while True:
                room = max(self._slots() + 1 - len(running), 0)
                for index, task in islice(waiting, room):
                    future = self._submit(function, task)
                    running[future] = index
                if not running:
                    return
                for future in self._wait_for_any(list(running)):
                    yield running.pop(future), future.result()
        except futures.BrokenExecutor:
            raise InputError("a worker process died, perhaps for lack of memory: try fewer --workers") from None
        finally:
            for future in running:
                future.cancel()


class LocalExecutor(_ParallelExecutor):
    """Runs tasks on threads or on processes of this machine."""

    def __init__(self, pool: futures.Executor, workers: int) -> None:
        self._pool = pool
        self._workers = workers

    def start(self, function: Callable[..., T], *arguments: Any) -> futures.Future[T]:
        """Have one call run beside the caller's work. Calls and tasks start in the order in which they come."""
        return self._pool.submit(function, *arguments)

    def _slots(self) -> int:
        return self._workers

    def _submit(self, function: Callable[..., Any], task: tuple) -> Any:
        return self.start(function, *task)

    def _wait_for_any(self, running: list[Any]) -> Iterable[Any]:
        return futures.wait(running, return_when=futures.FIRST_COMPLETED).done


class _Call:
    """Unpickling it makes the call. A worker without the package then fails the task, where it would otherwise die."""

    def __init__(self, function: Callable[..., Any], task: tuple) -> None:
        self._call = (function, tuple(task))

    def __reduce__(self) -> tuple:
        return self._call


class _ClusterExecutor(_ParallelExecutor):
    """Runs tasks on a Dask cluster, whose workers may come and go."""

    def __init__(self, distributed: ModuleType, client: Any) -> None:
        self._distributed = distributed
        self._client = client
        self._checked_workers: set[str] = set()
        try:
            found = client.run_on_scheduler(pkgutil.resolve_name, _VERSION_NAME)
        except ImportError as error:
            found = error
        _require_our_release(f"scheduler at {client.scheduler.address}", found)
        self._check_new_workers()

    def _check_new_workers(self) -> None:
        """The question goes to a function of Python's own, since a worker could not unpickle one of ours."""
        new = list(self._client.nthreads().keys() - self._checked_workers)
        answers = self._client.run(pkgutil.resolve_name, _VERSION_NAME, workers=new, on_error="return") if new else {}
        for address, found in answers.items():
            if isinstance(found, str | ImportError):  # any other answer is from a worker that has just left
                _require_our_release(f"worker at {address}", found)
                self._checked_workers.add(address)

    def _slots(self) -> int:
        threads_by_worker = self._client.nthreads()
        return max(sum(threads_by_worker.values()), 1)

    def _submit(self, function: Callable[..., Any], task: tuple) -> Any:
        return self._client.submit(
            pickle.loads, pickle.dumps(_Call(function, task)), pure=False, retries=_CLUSTER_RETRIES
        )

    def _wait_for_any(self, running: list[Any]) -> Iterable[Any]:
        ended = self._distributed.wait(running, return_when="FIRST_COMPLETED").done
        self._check_new_workers()
        return ended


def _require_our_release(who: str, found: str | ImportError) -> None:
    """`found` is the version that a scheduler or a worker has, or why it has none."""
    problem = f"has isac-refmodel {found}" if isinstance(found, str) else f"cannot import refmodel ({found})"
    advice = f"install isac-refmodel {__version__} for the scheduler and every worker, and start them again"
    require(found == __version__, f"the Dask {who} {problem}: {advice}")


def executor(workers: int | None = None, scheduler: str | None = None) -> contextlib.AbstractContextManager[Executor]:
    """An Executor for the length of a `with` block.

    It uses the Dask cluster at the address `scheduler` if there is one, and otherwise `workers` processes, by default
    one for each core. A single worker is this process itself.
    """
    if scheduler:
        return _on_cluster(scheduler)
    workers = workers or core_count()
    if sys.platform == "win32":
        workers = min(workers, _MOST_WORKERS_ON_WINDOWS)
    if workers == 1:
        return contextlib.nullcontext(Executor())
    return _on_processes(workers)


@contextlib.contextmanager
def on_threads() -> Iterator[LocalExecutor]:
    """An Executor that starts at once and shares the caller's memory, for work that is mostly numpy's or a kernel's."""
    threads = min(thread_count(), _MOST_THREADS)
    with thread_pool(threads) as pool:
        yield LocalExecutor(pool, threads)


@contextlib.contextmanager
def _on_cluster(scheduler: str) -> Iterator[Executor]:
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        yield _ClusterExecutor(distributed, client)


@contextlib.contextmanager
def _on_processes(workers: int) -> Iterator[Executor]:
    spawn = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    with _one_thread_each(), futures.ProcessPoolExecutor(workers, spawn, initializer=_end_with_parent) as pool:
        try:
            yield LocalExecutor(pool, workers)
        except SystemExit:  # SIGTERM reaches only this process, and the pool would wait for its tasks
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


@contextlib.contextmanager
def _one_thread_each() -> Iterator[None]:
    """Have the processes that start within the block use one thread each, unless the user has set another count."""
    unset = [name for name in _THREAD_COUNT_VARIABLES if name not in os.environ]
    for name in unset:
        os.environ[name] = "1"
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _end_with_parent() -> None:
    """Have this worker exit when its parent does. A worker of a killed command would otherwise wait for ever."""
    threading.Thread(target=_exit_after_parent, daemon=True).start()


def _exit_after_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
