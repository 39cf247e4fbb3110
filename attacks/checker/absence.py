"""Searching again for the witness that a refutation says does not exist."""

from feint.attacks.checker.space import Reductions
from feint.attacks.checker.system import BoundedSystem
from feint.attacks.model.certificate import Refutation, environment_of
from feint.attacks.model.claim import OBEY, Claim, name_of
from feint.attacks.model.play import Runner, VoterProgram
from feint.symbolic.errors import Undecided


def doubt_about(claim: Claim, refutation: Refutation) -> str | None:
    """Why the absence cannot be confirmed, if so. The validator has accepted the refutation."""
    if refutation.condition == "iii":
        return None
    setting = claim.settings[refutation.setting]
    coercer = next(c for c in setting.coercers if c.name == refutation.coercer)
    strategy = next(s for s in claim.family if s.name == refutation.strategy)
    demand = next(demand for demand, _ in claim.aims if name_of(demand) == refutation.demand)
    sides = [VoterProgram(OBEY, (), demand), VoterProgram(strategy, refutation.goal, demand)]
    own, other = sides if refutation.condition == "i" else sides[::-1]
    chosen = environment_of(refutation.run)
    point = tuple(c.options.index(chosen.get(c.key, c.options[0])) for c in setting.choices)
    system = BoundedSystem(claim, Runner(setting, coercer), Reductions())
    try:
        run = system.probe(own, point)
        found = system.look_alike(run, other, lambda probe: probe.alphas[refutation.level - 1])
    except Undecided as doubt:
        return f"against {strategy.name}, {doubt}"
    return f"against {strategy.name}, the search finds a run that looks the same" if found else None
