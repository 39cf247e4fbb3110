"""Trying to corner her with the coercers who have won: which runs to try, and what came of it."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, takewhile
from operator import itemgetter
from typing import NamedTuple

from feint.attacks.checker.witnesses import propose
from feint.attacks.model.certificate import environment_of, written
from feint.attacks.model.claim import OBEY, Claim, Strategy
from feint.attacks.model.foresight import is_outside_alpha
from feint.attacks.model.free.script import LAST
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.search.alternation import Limits, Loss
from feint.attacks.search.programs import Cornered, Rival, Run, coercer_of, strategy_of
from feint.attacks.tree.conducts import environments_of, rank_of
from feint.attacks.tree.cornering import Corner, Cornering, corner
from feint.sim.choices import Misordered
from feint.sim.progress import Progress
from feint.symbolic.coercion import Condition
from feint.symbolic.errors import Doubt, Undecided

MOST_ENVIRONMENTS = 3
"""How many runs in α are tried against one coercer, beside those of his refutations."""
_SLICE = 300
"""How many nodes of one tree are walked before the others have a turn."""
_MOST_SLICES = 60
"""How many are walked before the next counter-strategy is sought. It doubles up to this."""
_SHORT_TRY = 12
"""How many are walked in all if no counter-strategy is generated."""


class Proof(NamedTuple):
    """That no counter-strategy serves an aim."""

    aim: int
    rival: Rival
    where: Cornered
    shown: Cornering


class _Open(NamedTuple):
    proof: Proof
    steps: Iterator[None]


class Suspects:
    """Obeying runs in α that she may be unable to imitate. Each is tried once."""

    def __init__(self, claim: Claim, limits: Limits, progress: Progress | None) -> None:
        self.proof: Proof | None = None
        self.doubt: Doubt | None = None
        self._claim, self._limits, self._progress = claim, limits, progress
        self._tried: dict[tuple[int, Rival, Run], Cornering] = {}
        self._met: set[tuple[int, Rival]] = set()
        self._open: list[_Open] = []

    @property
    def runs(self) -> int:
        """How many have been executed."""
        return sum(own.runs for own in self._tried.values())

    def hopeless(self, aim: int, losses: Sequence[Loss], rivals: Sequence[Rival]) -> bool:
        """Go on with the trees, and with the last winner's. At first, try all the `rivals`."""
        if not self._limits.edits:
            return False
        last, new = losses[-1], list[Iterable[tuple[Rival, Run]]]()
        if last.candidate == OBEY.name:
            # A coercer who beats mere obedience is suspect only if no known reply imitates him.
            new = [
                _in_alpha(self._claim, aim, own, (), 1) for own in rivals if self._claim.strategies
            ]
        elif (aim, last.rival) not in self._met:
            self._met.add((aim, last.rival))
            new = [_variants(self._claim, aim, last)]
            # Where it is a run of hers that lacks a witness, any obeying run may be the one.
            most = (1 + MOST_ENVIRONMENTS) * _is_unlucky(last)
            new += [_in_alpha(self._claim, aim, last.rival, (), most)] if most else []
        return self._try(aim, chain(*new), losses, min(2 << len(losses), _MOST_SLICES))

    def exhaust(self, aim: int, losses: Sequence[Loss], rivals: Sequence[Rival]) -> None:
        """Try all that is left, unless there is a proof."""
        claim, most = self._claim, 1 + MOST_ENVIRONMENTS
        groups = [_variants(claim, aim, loss) for loss in losses]
        groups += [_in_alpha(claim, aim, own, (), 1) for own in rivals]
        groups += [_in_alpha(claim, aim, loss.rival, (), most) for loss in losses]
        if not self.proof:
            self._try(aim, chain(*groups), losses, math.inf if self._limits.edits else _SHORT_TRY)

    def _try(
        self, aim: int, suspects: Iterable[tuple[Rival, Run]], losses: Sequence[Loss], most: float
    ) -> bool:
        """Walk their trees in turns, after those of any aim that are still open.

        Each has four times as many turns as the next.
        """
        claim, waiting, turn = self._claim, self._open, 0
        known = dict.fromkeys(
            (*(own.name for own in claim.strategies), *(own[0] for own in losses))
        )
        unlucky = [loss.candidate for loss in losses if _is_unlucky(loss)]
        replies = [strategy_of(claim, own, "reply") for own in known if own not in unlucky]
        fresh = (own for own in suspects if (aim, *own) not in self._tried)
        while turn < most:
            turn += 1
            rank = ((turn & -turn).bit_length() - 1) // 2
            while rank >= len(waiting) and (suspect := next(fresh, None)):
                shown = self._tried[aim, *suspect] = Cornering()
                if not _is_imitated(claim, aim, *suspect, replies):
                    where = Cornered(run=suspect[1], edits=self._limits.edits or self._limits.tries)
                    steps = _steps(claim, suspect[0], aim, where, shown, self._limits.deadline)
                    waiting.append(_Open(Proof(aim, suspect[0], where, shown), steps))
            if not waiting:
                return False
            proof, steps = own = waiting[min(rank, len(waiting) - 1)]
            if self._progress:
                done = len(self._tried) - len(waiting)
                self._progress("every counter-strategy", done, len(self._tried))
            if sum(1 for _ in zip(range(_SLICE), steps, strict=False)) < _SLICE:
                waiting.remove(own)
                self.doubt = self.doubt or proof.shown.doubt
                if proof.shown.cornered:
                    self.proof = proof
                    return True
        return False


def cornering(claim: Claim, rival: Rival, aim: int, where: Cornered) -> Cornering:
    """Her whole tree, for a run that a certificate can name."""
    for _ in _steps(claim, rival, aim, where, shown := Cornering(), math.inf):
        pass
    return shown


def _steps(
    claim: Claim, rival: Rival, aim: int, where: Cornered, shown: Cornering, deadline: float
) -> Iterator[None]:
    coercer, environment = coercer_of(claim, rival, "suspect"), environment_of(dict(where.run))
    spot = Corner(rival.setting, coercer, aim, environment)
    return corner(claim, spot, where.edits, deadline, shown)


def _is_unlucky(loss: Loss) -> bool:
    return loss.refutation.condition is Condition.RESISTING_IS_DENIABLE


def _is_imitated(claim: Claim, aim: int, rival: Rival, run: Run, replies: list[Strategy]) -> bool:
    """Whether a known reply gives the view and meets her goal, also against his honest twin."""
    runner = Runner(claim.settings[rival.setting], coercer_of(claim, rival, "suspect"))
    (demand, goal), environment = claim.aims[aim], environment_of(dict(run))
    for reply in replies:
        voter = VoterProgram(reply, goal, demand)
        with suppress(Undecided):
            found = propose(claim, runner, VoterProgram(OBEY, (), demand), environment, voter, 1)
            both = ((runner, found[1]), (runner.scripted(()), plain(found[1]))) if found else ()
            if both and all(claim.gamma.holds(r.play(voter, e).facts, goal) for r, e in both):
                return True
    return False


def _in_alpha(
    claim: Claim, aim: int, rival: Rival, losses: Sequence[Loss], most: int
) -> Iterator[tuple[Rival, Run]]:
    setting = claim.settings[rival.setting]
    runner = Runner(setting, coercer_of(claim, rival, "suspect"))
    obeying = VoterProgram(OBEY, (), claim.aims[aim][0])
    environments: list[Environment] = [environment_of(loss.refutation.run) for loss in losses]
    histories = set[Hashable]()
    for environment in (*environments, *environments_of(setting)):
        try:
            played = runner.play(obeying, environment)
        except Misordered:
            continue
        if any(map(played.is_in, claim.alphas[1:])) and _is_new(played, histories):
            yield rival, tuple(written(setting, environment).items())
            if not (most := most - 1):
                return


def _variants(claim: Claim, aim: int, loss: Loss) -> Iterator[tuple[Rival, Run]]:
    """A winner, also acting later: all of a listed one, or the last message of another."""
    rival, rivals = loss.rival, [loss.rival]
    obeying, histories = VoterProgram(OBEY, (), claim.aims[aim][0]), set[Hashable]()

    def play(own: Rival, run: Run) -> Played:
        runner = Runner(claim.settings[own.setting], coercer_of(claim, own, "suspect"))
        return runner.play(obeying, environment_of(dict(run)))

    if rival.acts and (last := rival.acts[-1]).recipe is not None:
        gaps = (last.when[0], *range(len(play(rival, rival.run).channels), last.when[0], -1))
        acts = [(*rival.acts[:-1], last.model_copy(update={"when": (n, LAST, 0)})) for n in gaps]
        latest, *later = (rival.model_copy(update={"acts": own}) for own in acts)
        rivals = [latest, rival, *later]
    usual = (_in_alpha(claim, aim, own, [loss], 1) for own in rivals)
    for suspect in chain(_best_informed(claim, aim, rival), *usual):
        if _is_new(play(*suspect), histories):
            yield suspect


def _best_informed(claim: Claim, aim: int, winner: Rival) -> Iterator[tuple[Rival, Run]]:
    """The listed coercers who see more than a listed winner, and then he himself. Each acts last.

    Their views rule out most environments before her part begins, which keeps her tree small.
    """
    if winner.listed is None:
        return
    names = (coercer.name for coercer in claim.settings[winner.setting].coercers)
    rivals = [_acting_last(claim, winner.model_copy(update={"listed": own})) for own in names]
    views = {own.listed: (*_longest_view(claim, aim, own), own) for own in rivals}
    least, run, late = views[winner.listed]
    for length, own, rival in sorted(views.values(), key=itemgetter(0), reverse=True):
        if length > least:
            yield rival, own
    if least and late.late:
        yield late, run


def _acting_last(claim: Claim, rival: Rival) -> Rival:
    usual, late = (rival.model_copy(update={"late": own}) for own in (False, True))
    same = coercer_of(claim, usual, "").choices == coercer_of(claim, late, "").choices
    return usual if same else late


def _longest_view(claim: Claim, aim: int, rival: Rival) -> tuple[int, Run]:
    """The punctual run in α that shows him most, with the length of his view, or else 0."""
    setting = claim.settings[rival.setting]
    runner = Runner(setting, coercer_of(claim, rival, "suspect"))
    obeying = VoterProgram(OBEY, (), claim.aims[aim][0])
    punctual = takewhile(lambda own: not rank_of(setting, own)[0], environments_of(setting))
    possible = (own for own in punctual if not is_outside_alpha(claim, runner, own))
    runs = ((runner.play(obeying, own), own) for own in possible)
    seen = ((len(run.channels), own) for run, own in runs if any(map(run.is_in, claim.alphas[1:])))
    length, environment = max(seen, key=itemgetter(0), default=(0, {}))
    return length, tuple(written(setting, environment).items())


def _is_new(played: Played, histories: set[Hashable]) -> bool:
    known = len(histories)
    histories.add(tuple([event[2:6] for event in played.trace.events]))
    return len(histories) > known
