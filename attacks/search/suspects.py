"""Trying to corner her with the coercers who have won: which runs to try, and what came of it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from feint.attacks.model.certificate import environment_of, written
from feint.attacks.model.claim import OBEY, Claim
from feint.attacks.model.free.script import LAST
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.search.alternation import Limits, Loss
from feint.attacks.search.programs import Cornered, Rival, Run, coercer_of
from feint.attacks.tree.conducts import environments_of
from feint.attacks.tree.cornering import Corner, Cornering, corner
from feint.sim.choices import Misordered
from feint.sim.progress import Progress
from feint.symbolic.errors import Doubt

MOST_ENVIRONMENTS = 3
"""How many runs in α are tried against one coercer, beside those of his refutations."""


class Proof(NamedTuple):
    """That no counter-strategy serves an aim."""

    rival: Rival
    where: Cornered
    shown: Cornering


class Suspects:
    """Obeying runs in α that she may be unable to imitate. Each is tried once."""

    def __init__(self, claim: Claim, limits: Limits, progress: Progress | None) -> None:
        self.proof: Proof | None = None
        self.doubt: Doubt | None = None
        self.runs = 0
        self._claim, self._limits, self._progress = claim, limits, progress
        self._tried: set[tuple[int, Rival, Run]] = set()
        self._met: set[tuple[int, Rival]] = set()

    def hopeless(self, aim: int, loss: Loss) -> bool:
        """Try a coercer at once when he first defeats more than plain obedience."""
        if loss.candidate == OBEY.name or (aim, loss.rival) in self._met or not self._limits.edits:
            return False
        self._met.add((aim, loss.rival))
        first = _in_alpha(self._claim, aim, loss.rival, loss, 1)
        return self._try(aim, chain(first, _hardened(self._claim, aim, loss)))

    def exhaust(self, aim: int, losses: Sequence[Loss]) -> None:
        """Try all that is left, unless there is a proof."""
        for loss in () if self.proof else losses:
            others = _in_alpha(self._claim, aim, loss.rival, loss, 1 + MOST_ENVIRONMENTS)
            if self._try(aim, chain(others, _hardened(self._claim, aim, loss))):
                return

    def _try(self, aim: int, suspects: Iterable[tuple[Rival, Run]]) -> bool:
        for rival, run in suspects:
            if (aim, rival, run) not in self._tried:
                self._tried.add((aim, rival, run))
                if self._progress:
                    self._progress("every counter-strategy", len(self._tried) - 1, len(self._tried))
                where = Cornered(run=run, edits=self._limits.edits)
                shown = cornering(self._claim, rival, aim, where, self._limits.deadline)
                self.runs, self.doubt = self.runs + shown.runs, self.doubt or shown.doubt
                if shown.cornered:
                    self.proof = Proof(rival, where, shown)
                    return True
        return False


def cornering(
    claim: Claim, rival: Rival, aim: int, where: Cornered, deadline: float = math.inf
) -> Cornering:
    """Her tree, for a run that a certificate can name."""
    coercer, environment = coercer_of(claim, rival, "suspect"), environment_of(dict(where.run))
    return corner(claim, Corner(rival.setting, coercer, aim, environment), where.edits, deadline)


def _in_alpha(
    claim: Claim, aim: int, rival: Rival, loss: Loss, most: int
) -> Iterator[tuple[Rival, Run]]:
    setting = claim.settings[rival.setting]
    runner = Runner(setting, coercer_of(claim, rival, "suspect"))
    obeying = VoterProgram(OBEY, (), claim.aims[aim][0])
    environments: list[Environment] = [environment_of(loss.refutation.run)]
    for environment in (*environments, *environments_of(setting)):
        try:
            played = runner.play(obeying, environment)
        except Misordered:
            continue
        if any(played.is_in(alpha) for alpha in claim.alphas[1:]):
            yield rival, tuple(written(setting, environment).items())
            if not (most := most - 1):
                return


def _hardened(claim: Claim, aim: int, loss: Loss) -> Iterator[tuple[Rival, Run]]:
    """The same coercer with his last message sent last of all in its gap, or in a later one."""
    rival = loss.rival
    if not rival.acts or rival.acts[-1].recipe is None:
        return
    *earlier, last = rival.acts
    runner = Runner(claim.settings[rival.setting], coercer_of(claim, rival, "suspect"))
    played = runner.play(
        VoterProgram(OBEY, (), claim.aims[aim][0]), environment_of(dict(rival.run))
    )
    for seen in range(len(played.channels), last.when[0] - 1, -1):
        acts = (*earlier, last.model_copy(update={"when": (seen, LAST, 0)}))
        yield from _in_alpha(claim, aim, rival.model_copy(update={"acts": acts}), loss, 1)
