"""Proposing a witness for one run, for a caller that will check it."""

from feint.attacks.checker.space import Reductions
from feint.attacks.checker.system import BoundedSystem
from feint.attacks.model.claim import Claim
from feint.attacks.model.orders import orders_of
from feint.attacks.model.play import Environment, Runner, VoterProgram


def propose(
    claim: Claim,
    runner: Runner,
    voter: VoterProgram,
    environment: Environment,
    other: VoterProgram,
    level: int,
) -> tuple[Environment, Environment] | None:
    """The run's environment and a witness's, or None if there is none. May raise `Undecided`.

    In a setting that is `place_blind`, the run's own mixes are put in their canonical order.
    """
    setting, system = runner.setting, BoundedSystem(claim, runner, Reductions(), eager=False)
    point = tuple(c.options.index(environment.get(c.key, c.options[0])) for c in setting.choices)
    orders = orders_of(environment)
    run = (
        system.probe(voter, point) if setting.place_blind else system.probe_in(voter, point, orders)
    )
    found = system.look_alike(run, other, lambda probe: probe.alphas[level - 1])
    return (system.environment(run), system.environment(found)) if found else None
