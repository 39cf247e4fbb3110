"""One interface for work that can be spread: over this machine's cores, or over a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

from feint.sim.errors import InputError
from feint.sim.executor.base import Executor, WorkerError
from feint.sim.executor.jobs import in_worker
from feint.sim.executor.processes import Processes
from feint.sim.executor.releases import release

__all__ = ["MAX_WORKERS", "Executor", "WorkerError", "cores", "open_executor", "release"]

MAX_WORKERS = 1024


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """An executor on `workers` local processes, or on the Dask scheduler at that address.

    The default is one process for each core. Leaving the context stops all the work.
    """
    if workers is not None and scheduler is not None:
        raise InputError("give --workers or --scheduler, not both: a cluster has its own workers")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"--workers {workers}: give a number from 1 to {MAX_WORKERS:,}")
    # A worker that opened workers of its own could multiply without bound.
    if in_worker():
        executor = Executor()
    elif scheduler is not None:
        from feint.sim.executor.cluster import Cluster

        executor = Executor(Cluster(scheduler))
    else:
        count = workers or cores()
        executor = Executor(Processes(count) if count > 1 else None)
    with closing(executor):
        yield executor


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
