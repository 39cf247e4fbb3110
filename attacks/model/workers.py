"""Spreading the work on a claim over an executor."""

import gc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from feint.attacks.model.claim import Claim
from feint.sim.executor import Executor

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")
_GARBAGE = 20_000


@dataclass(frozen=True)
class Workers:
    """An executor, and the way in which its workers find the claim. By default there is none.

    A claim holds closures and cannot be sent, so `locate` is a picklable call that returns it.
    """

    executor: Executor | None = None
    locate: Callable[[], Claim] | None = None

    def map(
        self, work: Callable[[Claim, _Job], _Result], claim: Claim, jobs: Iterable[_Job]
    ) -> Iterator[_Result]:
        """The results in order. `work` is a module-level function."""
        if self.executor and self.locate:
            return self.executor.map(_work, [(work, self.locate, job) for job in jobs])
        return (_perform(work, claim, job) for job in jobs)


def _work(task: tuple[Callable[[Claim, Any], _Result], Callable[[], Claim], Any]) -> _Result:
    work, locate, job = task
    return _perform(work, locate(), job)


def _perform(work: Callable[[Claim, _Job], _Result], claim: Claim, job: _Job) -> _Result:
    """Terms live long, and an unclosed run leaves cycles behind. Larger batches cost less."""
    usual = gc.get_threshold()
    gc.set_threshold(_GARBAGE, *usual[1:])
    try:
        return work(claim, job)
    finally:
        gc.set_threshold(*usual)
