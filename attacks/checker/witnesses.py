"""The search for a witness of one run."""

from collections.abc import Hashable

from feint.attacks.checker.space import Point, Reductions
from feint.attacks.checker.system import BoundedSystem
from feint.attacks.model.claim import Claim, Setting
from feint.attacks.model.free.script import Script
from feint.attacks.model.orders import orders_of
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played


def propose(
    claim: Claim,
    runner: Runner,
    voter: VoterProgram,
    environment: Environment,
    other: VoterProgram,
    level: int,
    script: Script | None = None,
) -> tuple[Environment, Environment] | None:
    """The run's environment and a witness's, or None if there is none. May raise `Undecided`.

    In a setting that is `place_blind`, the run's own mixes are put in their canonical order.
    The witness has the runner's script, unless another is given.
    """
    setting, system = runner.setting, BoundedSystem(claim, runner, Reductions(), eager=False)
    point = _point(setting, environment)
    orders = orders_of(environment)
    run = (
        system.probe(voter, point) if setting.place_blind else system.probe_in(voter, point, orders)
    )
    own = system.environment(run)
    if script not in (None, runner.script):
        system = BoundedSystem(claim, runner.scripted(script or ()), Reductions(), eager=False)
        run = system.adopt(voter, point, runner.play(voter, own))
    found = system.look_alike(run, other, lambda probe: probe.alphas[level - 1])
    return (own, system.environment(found)) if found else None


class Lookout:
    """Looks among the runs of one program for witnesses of runs that were made elsewhere."""

    def __init__(self, claim: Claim, runner: Runner, program: VoterProgram) -> None:
        self._system, self._program = BoundedSystem(claim, runner, Reductions(), False), program
        self._known: dict[Hashable, bool] = {}

    def finds(self, voter: VoterProgram, played: Played, level: int) -> bool:
        """Whether a run in this level of α has a witness. May raise `Undecided`."""
        key = (played.channels, played.view.frame.terms, level)
        if key not in self._known:
            run = self._system.adopt(voter, _point(played.runner.setting, {}), played)
            found = self._system.look_alike(run, self._program, lambda p: p.alphas[level - 1])
            self._known[key] = found is not None
        return self._known[key]


def _point(setting: Setting, environment: Environment) -> Point:
    return tuple(c.options.index(environment.get(c.key, c.options[0])) for c in setting.choices)
