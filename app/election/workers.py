"""When an election is worth spreading over workers."""

from contextlib import AbstractContextManager

from feint.sim.election import Election
from feint.sim.executor import Executor, open_executor

# Fewer voters than this are done in about the time that workers take to start.
_FEW_VOTERS = 40


def executor_for(
    election: Election, workers: int | None, scheduler: str | None
) -> AbstractContextManager[Executor]:
    """The executor that was asked for. If none was, a small election stays in this process."""
    if workers is None and scheduler is None and election.voters < _FEW_VOTERS:
        workers = 1
    return open_executor(workers, scheduler)
