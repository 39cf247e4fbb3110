"""What must be true of a claim before its bounded runs may speak for it."""

from feint.attacks.model.claim import OBEY, Claim
from feint.attacks.model.observation import counts_of
from feint.attacks.model.parties import COERCER
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.sometimes import never_happening
from feint.sim.channels import kind_of
from feint.sim.choices import CONDUCT
from feint.symbolic.errors import Undecided


def unmet_side_condition(claim: Claim) -> str | None:
    """Why no verdict can be given, if there is such a reason.

    The dummy theorem lets the dummy stand for all coercion strategies if α and γ read only the
    environment's view, which `Facts` ensures, and if the protocol is normal: the coercer can talk
    to the voter, and no part of her program is fixed.
    """
    if not claim.settings:
        return "the claim has no setting"
    if claim.receipt_free and not claim.demands:
        return "the dummy theorem needs a coercer who can talk to the voter: list the demands"
    for names in (
        [strategy.name for strategy in claim.family],
        [demand.name for demand in claim.demands],
        *([coercer.name for coercer in setting.coercers] for setting in claim.settings),
    ):
        if len(set(names)) < len(names):
            return f"two programs have the same name among {', '.join(names)}"
    for setting in claim.settings:
        if setting.coerced_voters != claim.settings[0].coerced_voters:
            return "the settings differ in the number of coerced voters"
        if {*setting.candidates} != {*claim.settings[0].candidates}:
            return "the settings differ in their candidates"
        if fixed := {*setting.programs, *setting.deviations} & {*setting.coerced}:
            return f"the protocol is not normal: the program of {min(fixed)} is fixed"
        for coercer in setting.coercers if claim.demands else ():
            if any(kind_of(a) == COERCER != a for a in (*coercer.programs, *coercer.deviations)):
                return f"coercer {coercer.name} acts through the dummy, but the claim lists demands"
    return _vacuity(claim)


def _vacuity(claim: Claim) -> str | None:
    try:
        missing = " and ".join(f"“{wanted.text}”" for wanted in never_happening(claim))
    except Undecided as limit:
        return f"no example was found of what must sometimes happen: {limit}"
    return (
        f"no run within the bounds has what must sometimes happen: {missing}" if missing else None
    )


def treats_voters_alike(claim: Claim, runner: Runner) -> bool:
    """Whether the honest voters may be taken up to a renaming, against this coercer.

    The setting must promise it. As a spot check, a mixed crowd is rotated through every position,
    which shows up most coercers and conditions of α that single a voter out.
    """
    setting = runner.setting
    if runner.script:
        return False
    conducts, voter = list(setting.conducts), VoterProgram(OBEY, (), claim.aims[0][0])
    crowd = [conducts[number % len(conducts)] for number in range(setting.honest_voters)]
    results = set()
    for turn in range(len(crowd) if setting.symmetric else 0):
        rotated = zip(setting.honest, crowd[turn:] + crowd[:turn], strict=True)
        played = runner.play(voter, {(name, CONDUCT): conduct for name, conduct in rotated})
        alphas = [played.is_in((condition,)) for alpha in claim.alphas for condition in alpha]
        counts = counts_of(played.observation.outcome)
        results.add((len(played.channels), *alphas, *counts.items()))
    return len(results) == 1
