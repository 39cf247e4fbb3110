"""Coercers by their number of deviations, and which of them are worth the checker's time.

Each is played twice in the survey's environment: against the voter who obeys, and against the
counter-strategy. Most deviations only make some test fail, and so have the *effect* of another.
The *gap* is coarser: it is how the two runs differ from each other.
"""

import hashlib
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from feint.attacks.model.claim import OBEY, Claim, Key
from feint.attacks.model.observation import counts_of
from feint.attacks.model.play import Played, Runner, VoterProgram
from feint.attacks.search.coercing import coercer_from
from feint.attacks.search.deviations import Repertoire
from feint.attacks.search.moves import Move, Moves
from feint.attacks.search.programs import Scheme
from feint.attacks.search.trials import Plan, Trials, check_time, strategy_of
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import TIMER
from feint.sim.values import values_in
from feint.symbolic.terms import Memo, Term, collect
from feint.symbolic.theories.algebra import HASH

_CHUNK = 100
_MOMENT = 25
"""The least time between two `Moment`s."""


class Sample(NamedTuple):
    """What the two runs of a coercer show."""

    effect: bytes
    """The audit, α and γ, and each letter sent and value made by anyone but the coercer."""
    gap: bytes
    halts: bool


class _Job(NamedTuple):
    plan: Plan
    aim: int
    environment: dict[Key, Any]
    schemes: Sequence[Scheme]
    deadline: float


class Sieve:
    """The coercers of one setting, as they fare against one counter-strategy."""

    def __init__(
        self, trials: Trials, setting: int, repertoire: Repertoire, plan: Plan, aim: int
    ) -> None:
        self._trials = trials
        self._setting = setting
        self._repertoire = repertoire
        self._job = _Job(plan, aim, repertoire.environment, (), trials.deadline)
        self._samples: dict[Scheme, Sample] = {}
        self._levels: dict[tuple[int, bool], list[Scheme]] = {}
        self.generated: dict[int, int] = {}
        """By number of deviations, for how many coercers those of `distinct` stand."""

    def distinct(self, d: int) -> list[Scheme]:
        """One coercer with d deviations for each effect that none with fewer has."""
        return self._level(d, thorough=True)

    def promising(self, d: int) -> list[Scheme]:
        """One for each new gap, from a smaller choice of coercers. It is a guess, not a bound."""
        return self._level(d, thorough=False)

    def _level(self, d: int, thorough: bool) -> list[Scheme]:
        if (d, thorough) not in self._levels:
            schemes = [Scheme(self._setting, moves) for moves in self._candidates(d, thorough)]
            self._sample(schemes)
            if thorough:
                self.generated[d] = len(schemes)

            def key(scheme: Scheme) -> bytes:
                sample = self._samples[scheme]
                return sample.effect if thorough else sample.gap

            known = {key(scheme) for less in range(d) for scheme in self._level(less, thorough)}
            first: dict[Hashable, Scheme] = {}
            for scheme in schemes:
                first.setdefault(key(scheme) if d else scheme, scheme)
            self._levels[d, thorough] = [s for found, s in first.items() if found not in known]
        return self._levels[d, thorough]

    def _candidates(self, d: int, thorough: bool) -> Iterator[Moves]:
        repertoire = self._repertoire
        if d == 0:
            return ((opening,) for opening in repertoire.openings())
        combinations = [(move,) for move in repertoire.deviations] if d == 1 else []
        chosen: dict[frozenset[Move], Moves] = {}
        for moves in combinations or self._extensions(d, thorough):
            if len({*moves}) == d:
                chosen.setdefault(frozenset(moves), moves)
        return ((o, *moves) for moves in chosen.values() for o in repertoire.openings_for(*moves))

    def _extensions(self, d: int, thorough: bool) -> Iterator[Moves]:
        """A further deviation: in a field that is tied to the last one's, or a distinct one."""
        stems = self.distinct(d - 1) if thorough or d == 2 else self.promising(d - 1)
        for moves in dict.fromkeys(s.moves[1:] for s in stems if not self._samples[s].halts):
            yield from ((*moves, other) for other in self._repertoire.linked(moves[-1]))
        for stem, other in product(self._level(d - 1, thorough), self._level(1, thorough)):
            yield (*stem.moves[1:], other.moves[1])

    def _sample(self, schemes: list[Scheme]) -> None:
        new = [scheme for scheme in schemes if scheme not in self._samples]
        chunks = [new[at : at + _CHUNK] for at in range(0, len(new), _CHUNK)]
        results = self._trials.map(_sample, [self._job._replace(schemes=c) for c in chunks])
        self._samples |= zip(new, (sample for chunk in results for sample in chunk), strict=True)
        self._trials.runs += 2 * len(new)


def _sample(claim: Claim, job: _Job) -> list[Sample]:
    collect()
    suite, (demand, goal) = SymbolicSuite(), claim.aims[job.aim]
    voters = (
        VoterProgram(OBEY, (), demand),
        VoterProgram(strategy_of(claim, job.plan), goal, demand),
    )
    samples = []
    for number, moves in job.schemes:
        check_time(job.deadline)
        setting = claim.settings[number]
        runner = Runner(setting, coercer_from(setting, "sample", moves), suite)
        runs = obeying, resisting = [runner.play(voter, job.environment) for voter in voters]
        met = [claim.gamma.holds(resisting.facts, goal), *(run.is_in(claim.alpha) for run in runs)]
        effects = [(_answers(run), run.observation.anonymous, _made(run)) for run in runs]
        gap = Counter(counts_of(obeying.observation.outcome)) + Counter(obeying.channels)
        gap.subtract(
            Counter(counts_of(resisting.observation.outcome)) + Counter(resisting.channels)
        )
        differences = sorted(repr(item) for item in gap.items() if item[1])
        halts = obeying.run.outcome is None
        samples.append(Sample(_digest(met, effects), _digest(met, differences), halts))
    return samples


def _answers(run: Played) -> list[tuple[int, str, str, str]]:
    """What others send, and roughly when. Of his own doings, only his timers tell him anything."""
    return [
        (event.time // _MOMENT, event.sender, event.receiver, event.step)
        for event in run.trace.events
        if event.sender not in run.mind.owned or event.step == TIMER
    ]


def _made(run: Played) -> list[int]:
    """The values that others than the coercer were the first to send, apart from mere seals."""
    senders: dict[Term, str] = {}
    for event in run.trace.events:
        for value in values_in(event.body):
            senders.setdefault(value, event.sender)
    return sorted(
        _PRINTS[value]
        for value, sender in senders.items()
        if sender not in run.mind.owned and value.symbol.name not in (HASH.name, "sig")
    )


def _print(term: Term) -> int:
    """A hash that is the same in every process."""
    start, parts = term.symbol.unordered, [_PRINTS[part] for part in term.args]
    if start is not None:
        parts[start:] = sorted(parts[start:])
    return hash((_WORDS[term.symbol.name, term.label], *parts))


def _digest(*data: object) -> bytes:
    return hashlib.blake2b(repr(data).encode(), digest_size=16).digest()


_PRINTS: dict[Term, int] = Memo(_print)
_WORDS: dict[Hashable, int] = Memo(lambda word: int.from_bytes(_digest(word)))
