"""Which runs to try, of those that she may be unable to imitate."""

from collections.abc import Iterator, Sequence

from feint.attacks.model.certificate import environment_of, written
from feint.attacks.model.claim import OBEY, Claim
from feint.attacks.model.free.script import LAST
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.search.alternation import Loss
from feint.attacks.search.programs import Rival, Run, coercer_of
from feint.attacks.tree.conducts import environments_of
from feint.sim.choices import Misordered

MOST_ENVIRONMENTS = 3
"""How many runs in α are tried against one coercer, beside those of his refutations."""


def suspects(claim: Claim, aim: int, losses: Sequence[Loss]) -> Iterator[tuple[Rival, Run]]:
    """Obeying runs in α against the coercers who have won, the toughest opponent's first."""
    tried: set[tuple[Rival, Run]] = set()
    ranked = sorted(losses, key=lambda loss: loss.toughness, reverse=True)
    for found in (
        *(_in_alpha(claim, aim, loss.rival, loss, 1) for loss in ranked),
        *(_hardened(claim, aim, loss) for loss in ranked),
        *(_in_alpha(claim, aim, loss.rival, loss, 1 + MOST_ENVIRONMENTS) for loss in ranked),
    ):
        for suspect in found:
            if suspect not in tried:
                tried.add(suspect)
                yield suspect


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
