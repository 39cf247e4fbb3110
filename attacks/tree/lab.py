"""Executing the nodes of a tree, and solving their near misses."""

import math
import time
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

from feint.attacks.model.claim import Claim
from feint.attacks.model.facts import Facts, asks_about, names_asked, overlooks
from feint.attacks.model.free.blanks import MOST_INDEX, Uses, watching
from feint.attacks.model.free.course import JUDGE, WHOLE, Course
from feint.attacks.model.free.lists import lengths_missed
from feint.attacks.model.free.script import Ends, Script
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.tree.ties import placed
from feint.sim.choices import Misordered
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.values import Data
from feint.symbolic.equivalence.frames import Frame, Verdict, equivalent
from feint.symbolic.errors import Doubt, Undecided, outside
from feint.symbolic.solving import views
from feint.symbolic.solving.deduction import Recipes, Solver
from feint.symbolic.solving.unification import Unifier
from feint.symbolic.terms import (
    CONSTANT,
    HAS_HOLE,
    HOLE,
    NUMBER,
    TEXT,
    Equation,
    Term,
    constant,
    kind_of_hole,
    subterms,
)

Scopes = Mapping[Term, int]
"""For each hole, how long its owner's view was."""
_Prospects = tuple[list[list[Equation]], list[Term]]
"""The equations that would show an observer more, and the terms that he might acquire."""


class OutOfTime(Exception):
    """The budget is spent."""


def check_time(deadline: float) -> None:
    """Raise `OutOfTime` after the deadline, which is by the clock that all processes share."""
    if time.time() > deadline:
        raise OutOfTime


def errors_of(course: Course) -> dict[str, None]:
    """Where honest roles raised in a run, and what."""
    return {": ".join(own.error.split(": ")[:2]): None for own in course.lost}


@dataclass
class Node:
    """A run with holes, and all that they nearly did in it."""

    voter: VoterProgram
    environment: Environment
    played: Played
    course: Course
    uses: Uses
    alphas: tuple[bool, ...]
    meets_goal: bool
    judge: Callable[[Facts], tuple[tuple[bool, ...], bool]]
    _heeded: dict[Ends, bool] = field(default_factory=dict)

    def concerns(self, sender: str, receiver: str, step: str) -> bool:
        """Whether α or γ would look at such a letter, even if nobody took it."""
        if (key := (sender, receiver, step)) not in self._heeded:
            self._heeded[key] = not overlooks(self.played.facts, self.judge, *key)
        return self._heeded[key]

    @property
    def concerning(self) -> set[Ends]:
        """The letters of which that has been found so far."""
        return {ends for ends, heeded in self._heeded.items() if heeded}

    @cached_property
    def asked(self) -> frozenset[str]:
        """What α or γ has asked for: the deliveries or posts of a step, or a party's notes."""
        posts = self.course.reads.get(JUDGE, set())
        return frozenset(names_asked(self.played.facts)).union(
            self.course.steps if WHOLE in posts else posts
        )

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """The coercer's view."""
        return tuple(map(self.played.runner.terms.term, self.course.view))

    @cached_property
    def news(self) -> tuple[Term, ...]:
        """That view without his own free messages, which tell him nothing."""
        echoes = self.course.echoes
        return tuple([term for place, term in enumerate(self.terms) if place not in echoes])


class NotHers:
    """The names that the coerced voters do not have. Their own holes they have."""

    def __init__(self, suite: SymbolicSuite, hers: Container[str]) -> None:
        self._nonces, self._hers = suite.nonces, hers

    def __contains__(self, name: object) -> bool:
        coins = self._nonces.get(cast(Term, name))
        return cast(Term, name).symbol is not HOLE and not (coins and coins.owner in self._hers)


class NotHis:
    """The names that the coercer does not have, where the holes are the voter's."""

    def __init__(self, secret: Container[Term]) -> None:
        self._secret = secret

    def __contains__(self, name: object) -> bool:
        return cast(Term, name).symbol is HOLE or name in self._secret


class Lab:
    """One setting and one coercer's honest conduct, with a memory of frames and solutions."""

    def __init__(self, claim: Claim, runner: Runner, deadline: float = math.inf) -> None:
        self.claim = claim
        self.runner = runner
        self.suite = runner.terms
        self.not_hers = NotHers(runner.terms, runner.hers)
        self.not_his = NotHis(runner.secret)
        self.runs = 0
        self.lost: dict[str, None] = {}
        """The errors for which letters counted as undelivered."""
        self.lengths: set[int] = set()
        """Those that roles have asked of free lists."""
        self.doubt: Doubt | None = None
        """The first reason why the tree may not stand for all."""
        self._deadline = deadline
        self._frames: dict[tuple[tuple[Term, ...], int], Frame] = {}
        self._verdicts: dict[frozenset[tuple[Term, Term]], Verdict] = {}
        self._solutions: dict[tuple[Any, ...], list[Recipes]] = {}
        self._prospects: dict[Hashable, _Prospects] = {}
        self._unifiable: dict[tuple[Equation, ...], bool] = {}

    def run(
        self,
        voter: VoterProgram,
        environment: Environment,
        script: Script,
        kind: Callable[..., Ushered] = Ushered,
    ) -> Node:
        """Execute a node, with α and γ."""
        check_time(self._deadline)
        self.runs += 1
        uses, claim = Uses(), self.claim

        def judge(facts: Facts) -> tuple[tuple[bool, ...], bool]:
            met = not voter.goal or claim.gamma.holds(facts, voter.goal)
            # What a party would have done in whose place she acts, she may make up.
            met = met or any(asks_about(facts, *own) for own in self.runner.absorbed.items())
            return tuple([all(own.holds(facts) for own in alpha) for alpha in claim.alphas]), met

        self.suite.missed = uses.equations
        with watching(uses):
            played = self.runner.perform(voter, environment, placed(script, environment), kind)
            course = cast(Ushered, played.network).course
            verdicts = judge(played.facts) if course.cut is None else ((), False)
        self.suite.missed = []
        played.network.close()
        self.lost |= errors_of(course)
        self.lengths.update(uses.lengths, lengths_missed(uses.equations) if uses.has_list else ())
        for use in uses.unfollowed:
            self.doubt = self.doubt or outside(use)
        return Node(voter, environment, played, course, uses, *verdicts, judge)

    def rerun(
        self,
        voter: VoterProgram,
        environment: Environment,
        script: Script,
        kind: Callable[..., Ushered] = Ushered,
    ) -> Node:
        """The same in another run's environment, whose orders are dropped if they do not fit."""
        try:
            return self.run(voter, environment, script, kind)
        except Misordered:
            return self.run(voter, plain(environment), script, kind)

    def halted(self, node: Node, script: Script, kind: Callable[..., Ushered]) -> Node | None:
        """A run again, up to where a role raises, if that may depend on more than the letter."""

        def halting(*arguments: Any, **named: Any) -> Ushered:
            network = kind(*arguments, **named)
            network.halts = True
            return network

        if all(own.at_once for own in node.course.lost):
            return None
        return self.rerun(node.voter, node.environment, script, halting)

    def frame(self, terms: Iterable[Term], secret: Container[Term]) -> Frame:
        """A frame, which is saturated only once."""
        key = (tuple(terms), id(secret))
        if key not in self._frames:
            if len(self._frames) > _MOST_FRAMES:
                del self._frames[next(iter(self._frames))]
            frame = Frame(self.suite.theory, key[0], secret)
        else:
            frame = self._frames.pop(key)
        self._frames[key] = frame
        return frame

    def look_alike(self, one: Node, other: Node) -> bool:
        """Whether the coercer's views are the same, where the holes are his."""
        if one.played.channels != other.played.channels or one.course.echoes != other.course.echoes:
            return False
        # The verdict depends on which messages stand side by side, and not on their sequence.
        key = frozenset(zip(one.news, other.news, strict=True))
        if key not in self._verdicts:
            frames = (self.frame(own.news, self.runner.secret) for own in (one, other))
            self._verdicts[key] = equivalent(*frames).verdict
        return self._verdicts[key] is Verdict.EQUIVALENT

    def solutions(
        self,
        equations: Sequence[Equation],
        scopes: Scopes,
        view: Sequence[Term],
        secret: Container[Term],
    ) -> list[Recipes]:
        """The most general ways to fill the holes, from this view, so that the equations hold."""
        if len(equations) == 1 and equations[0][0] in scopes and equations[0][1].symbol is CONSTANT:
            (blank, value), wrong = equations[0], {TEXT: int, NUMBER: str}
            if not isinstance(value.label, wrong.get(str(kind_of_hole(blank)), ())):
                return [{blank: value}]
        seen = tuple(view[: max(scopes.values(), default=0)])
        key = (*equations, *scopes.items(), seen, id(secret))
        if key not in self._solutions:
            solver = Solver(lambda length: self.frame(view[:length], secret), scopes)
            self._solutions[key] = self._all(solver.solutions(equations))
        return self._solutions[key]

    def near_misses(
        self,
        node: Node,
        scopes: Scopes,
        view: Sequence[Term],
        secret: Container[Term],
        settled: Container[Equation] = (),
    ) -> Iterator[Recipes]:
        """The fillings under which a test of a role, of α or of γ would have ended otherwise."""
        for equation in dict.fromkeys(node.uses.equations) if scopes else ():
            if equation not in settled:
                yield from self.solutions([equation], scopes, view, secret)
        for blank, held in node.uses.open.items():
            kind = kind_of_hole(blank)
            if blank in scopes and kind in (TEXT, NUMBER):
                wanted = str if kind == TEXT else int
                values = (*self._plain_values(node), *held)
                yield from ({blank: constant(v)} for v in values if isinstance(v, wanted))
                alike = (other for other in scopes if kind_of_hole(other) == kind)
                yield from ({blank: other} for other in alike if other is not blank)

    def _plain_values(self, node: Node) -> Iterator[str | int]:
        yield from (*self.runner.names.parties, *self.runner.election.candidates, "")
        yield from range(-MOST_INDEX, MOST_INDEX)
        bodies: list[Data] = [event.body for event in node.played.trace.events]
        parts = subterms(*map(self.suite.term, bodies))
        yield from (part.label for part in parts if part.symbol is CONSTANT)

    def revelations(
        self, view: Sequence[Term], news: Sequence[Term], scopes: Scopes, secret: Container[Term]
    ) -> Iterator[Recipes]:
        """The fillings under which a side's view would show it more. `news` lacks its echoes."""
        if not any(term.flags & HAS_HOLE for term in news):
            return
        if (key := (frozenset(news), id(secret))) not in self._prospects:
            self._prospects[key] = self._prospects_in(self.frame(news, secret))
        equalities, wanted = self._prospects[key]
        for equations in equalities:
            yield from self.solutions(equations, scopes, view, secret)
        for term in wanted:
            solver = Solver(lambda length: self.frame(view[:length], secret), scopes)
            yield from self._all(solver.solutions([], (term, len(view))))

    def _prospects_in(self, frame: Frame) -> _Prospects:
        """They do not depend on the sequence of the messages."""
        every = (own for kind in views.KINDS for own in kind(frame, Unifier().new))
        return list(filter(self._may_hold, every)), views.acquisitions(frame)

    def _may_hold(self, equations: list[Equation]) -> bool:
        """Most equations of a view have no unifier, and come up again in many runs."""
        if (key := tuple(equations)) not in self._unifiable:
            try:
                self._unifiable[key] = next(Unifier().unifiers(equations), None) is not None
            except Undecided:
                self._unifiable[key] = True  # Solving them will report the limit.
        return self._unifiable[key]

    def _all(self, solutions: Iterable[Recipes]) -> list[Recipes]:
        """Those found before a limit was hit are still worth trying."""
        found: list[Recipes] = []
        check_time(self._deadline)
        try:
            for solution in solutions:
                found.append(solution)
                check_time(self._deadline)
        except Undecided as limit:
            self.doubt = self.doubt or limit.doubt
        return found


_MOST_FRAMES = 400
