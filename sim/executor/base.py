"""The executor: an ordered, lazy `map` over any pool of workers."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from itertools import chain, islice
from typing import Protocol, TypeVar

from feint.sim.errors import FeintError
from feint.sim.executor.jobs import pack, unpack

Job = TypeVar("Job")
Result = TypeVar("Result")

AHEAD = 8
"""Jobs in flight for each worker. The others stay busy behind a job this many times longer."""


class WorkerError(FeintError):
    """The workers could not finish a job."""


class Ticket(Protocol):
    """A job that a pool has taken."""

    def reply(self) -> bytes:
        """Wait for what `jobs.perform` returned, or raise a `WorkerError`."""

    def cancel(self) -> None:
        """Give the job up."""


class Pool(Protocol):
    """Workers that apply `jobs.perform` to requests."""

    size: int
    remote: bool
    """Whether the work is wanted elsewhere even when it would be quicker here."""

    def submit(self, request: bytes) -> Ticket:
        """Queue a request."""

    def close(self) -> None:
        """Stop all the work."""


class Executor:
    """Maps functions over jobs. Without a pool, it does so in this process."""

    def __init__(self, pool: Pool | None = None) -> None:
        self._pool = pool
        self.workers = pool.size if pool else 1
        """How many jobs can run at once."""
        self.remote = pool is not None and pool.remote
        """Whether the workers are a cluster's."""
        self.spreads = self.workers > 1 or self.remote
        """Whether there is anywhere to send work."""

    def map(
        self, function: Callable[[Job], Result], jobs: Iterable[Job]
    ) -> Generator[Result, None, None]:
        """The function's results, in the jobs' order. A job's exception is raised in its turn.

        At most `AHEAD` jobs for each worker are drawn before their results are taken, and closing
        the iterator cancels them. The function must depend on its job alone, since a job is run
        again if its worker dies. A single job runs in this process, unless there is a cluster.
        So does one that cannot travel: a lambda, say, or a function of the main script.
        """
        waiting = iter(jobs)
        first = [] if self._pool is None else list(islice(waiting, 2))
        waiting = chain(first, waiting)
        if self._pool is None or (len(first) < 2 and not self.remote):
            yield from map(function, waiting)
            return
        flying: deque[tuple[Job, Ticket | None]] = deque()
        try:
            while True:
                for job in islice(waiting, AHEAD * self.workers - len(flying)):
                    request = pack(function, job)
                    flying.append((job, self._pool.submit(request) if request else None))
                if not flying:
                    return
                job, ticket = flying[0]
                results = unpack(ticket.reply()) if ticket else ()
                flying.popleft()
                yield results[0] if results else function(job)
        finally:
            for _, ticket in reversed(flying):
                if ticket:
                    ticket.cancel()

    def close(self) -> None:
        """Stop the workers."""
        if self._pool:
            self._pool.close()
