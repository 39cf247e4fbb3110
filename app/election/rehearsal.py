"""Workers play slices of the voters ahead of the run, which then looks up their cryptography.

An operation is a function of its arguments, and randomness comes in by name. So a worker that runs
a few voters' honest roles makes the very calls that the run will make for them. The run itself
still executes every role and carries every letter. A call that was not rehearsed with exactly its
arguments, such as a cheat's, is computed in place. So a rehearsal cannot change a record.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from feint.election.block import BlockJob, has_slices
from feint.protocols.catalogue import protocol_named
from feint.protocols.common.enrolment import OPEN
from feint.sim.board import Entry
from feint.sim.channels import number_of
from feint.sim.choices import CONDUCT, Conduct, ExplicitChoices
from feint.sim.crowd import Crowd
from feint.sim.election import ISSUER, SUPERVISOR, Election
from feint.sim.execution import play
from feint.sim.executor import Executor
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party, Program
from feint.sim.progress import Progress
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.intercepted import intercepted
from feint.sim.values import Message, Sort

_T = TypeVar("_T")

SLICE = 128
"""The most voters in one job."""
# A ballot is on the board after fewer letters than this, one after another.
_HOPS = 8
_UNKNOWN = object()

_Answers: TypeAlias = dict[tuple[Any, ...], Any]
"""Results, by the operation's name followed by its arguments."""
_Verdicts: TypeAlias = list[tuple[bytes, bool]]


class Slice(NamedTuple):
    """Some voters of an election with a built-in protocol."""

    election: Election
    seed: bytes
    conducts: dict[str, Conduct]
    opening: Message | None
    """The supervisor's post that opened the polls. Without it, only their keys are issued."""


def rehearse(part: Slice) -> tuple[_Answers, _Verdicts]:
    """Run a slice alone. The verdicts are those of the suite's memo, which the tally asks again."""
    election, answers = part.election, _Answers()

    def note(operation: Callable[..., Any], *arguments: Any) -> Any:
        question = operation.__name__, *arguments
        try:
            result = answers.get(question, _UNKNOWN)
        except TypeError:
            return operation(*arguments)
        if result is _UNKNOWN:
            result = answers[question] = operation(*arguments)
        return result

    def issuer(me: Party) -> Program[None]:
        yield from roles[ISSUER](me)
        answers.clear()  # The run is past all that.

    suite = ConcreteSuite(election.group, part.seed)
    choices = ExplicitChoices({(voter, CONDUCT): own for voter, own in part.conducts.items()})
    network = Network(election, intercepted(suite, _is_rehearsed, note), choices)
    roles = protocol_named(election.protocol).slice_roles(election, tuple(part.conducts))
    if part.opening:
        network.board.append(Entry(1, 0, OPEN, SUPERVISOR, part.opening, ()))
    play(network, {**roles, ISSUER: issuer} if part.opening else {ISSUER: roles[ISSUER]})
    network.close()
    return answers, suite.memo.verdicts()


class Rehearsal:
    """Keeps the workers a few slices ahead of one block's voters, in the order of their turns."""

    def __init__(self, job: BlockJob, suite: ConcreteSuite, executor: Executor) -> None:
        self.suite: Suite = intercepted(suite, _is_rehearsed, self._answer)
        """The suite for the run."""
        self._job, self._memo, self._executor = job, suite.memo, executor
        self._answers: _Answers = {}
        self._results: Generator[tuple[_Answers, _Verdicts], None, None] | None = None
        self._due: deque[tuple[int, int]] = deque()
        """For each slice to come, the times between which its voters are at work."""
        self._held: deque[tuple[int, _Answers]] = deque()

    def is_worthwhile(self) -> bool:
        """Whether there are several slices, and workers to take them."""
        return (
            self._executor.spreads and self._job.election.voters > SLICE and has_slices(self._job)
        )

    def issue_keys(self, progress: Progress | None) -> None:
        """Rehearse the issuer, who deals all the keys at the start."""
        voters = self._job.election.voters_in(1)
        slices = (self._slice(part, None) for part in _cut(voters))
        for done, (answers, _) in enumerate(self._executor.map(rehearse, slices), 1):
            self._answers.update(answers)
            if progress:
                progress("making keys", min(done * SLICE, len(voters)), len(voters))

    def cue(self, network: Crowd, now: int) -> None:
        """Have the answers ready for the voters whose turn has come, and drop the stale ones."""
        if self._results is None:
            self._results = self._begin(network)
        while self._due and self._due[0][0] <= now:
            while self._held and self._held[0][0] < now:
                for question in self._held.popleft()[1]:
                    self._answers.pop(question, None)
            answers, verdicts = next(self._results)
            self._held.append((self._due.popleft()[1], answers))
            self._answers.update(answers)
            for key, verdict in verdicts:
                self._memo.put(key, verdict)

    def close(self) -> None:
        """Give up the slices that are still with the workers."""
        if self._results:
            self._results.close()

    def _begin(self, network: Crowd) -> Generator[tuple[_Answers, _Verdicts], None, None]:
        plan, entry = self._job.plan, network.board.find(OPEN, SUPERVISOR)
        opening = entry.body if entry else None
        # Under a key that is none, it is for the run to find out who fails, and how.
        sound = opening and self.suite.is_sort(Sort.PUBLIC_KEY, opening.key)
        turns = [turn for turn in network.turns() if self._conduct(turn[1])] if sound else []
        ballot = _HOPS * plan.latency[1]
        for part in _cut(turns):
            more = max(len(self._conduct(voter)) for _, voter in part) - 1
            lasting = ballot + more * (plan.timetable.patience + ballot)
            self._due.append((part[0][0], part[-1][0] + lasting))
        self._answers = {}
        voters = [voter for _, voter in turns]
        return self._executor.map(rehearse, (self._slice(part, opening) for part in _cut(voters)))

    def _conduct(self, voter: str) -> Conduct:
        return self._job.plan.conducts[number_of(voter)]

    def _slice(self, voters: Sequence[str], opening: Message | None) -> Slice:
        conducts = {voter: self._conduct(voter) for voter in voters}
        return Slice(self._job.election, self._job.seed, conducts, opening)

    def _answer(self, operation: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        # The issuer asks nothing twice, and its answers would take much room if they were kept.
        find = self._answers.get if self._results else self._answers.pop
        try:
            result = find((operation.__name__, *arguments), _UNKNOWN)
        except TypeError:
            result = _UNKNOWN
        return operation(*arguments, **named) if result is _UNKNOWN or named else result


def _is_rehearsed(operation: str) -> bool:
    """A fresh value is drawn in about the time that it would take to fetch."""
    return operation != "fresh"


def _cut(items: Sequence[_T]) -> Iterator[Sequence[_T]]:
    return (items[start : start + SLICE] for start in range(0, len(items), SLICE))
