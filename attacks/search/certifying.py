"""Ordinary certificates, from what the checker has said of the generated programs."""

from collections.abc import Sequence

from feint.attacks.model.certificate import Certificate, Defence
from feint.attacks.search.alternation import Alternation, Defeat, Standing
from feint.attacks.search.programs import Scheme, coercer_name, stored, strategy_name
from feint.attacks.search.trials import Plan, Trials, strategy_of
from feint.symbolic.coercion import Verdict


def certificate_of_standing(trials: Trials, standing: Standing) -> Certificate:
    """That the proposed counter-strategies withstand all coercers of the completed bound."""
    claim, plans = trials.claim, list(dict.fromkeys(standing.plans.values()))
    schemes = sorted(standing.schemes, key=lambda scheme: scheme.setting)
    names, defences = _names(trials, plans), []
    for aim, (demand, goal) in enumerate(claim.aims):
        plan = standing.plans[aim]
        cases = [
            trials.record(plan, aim).cases[scheme].model_copy(update={"coercer": coercer_name(at)})
            for at, scheme in enumerate(schemes)
        ]
        name = demand.name if demand else None
        defences.append(Defence(demand=name, goal=goal, strategy=names[plan], cases=tuple(cases)))
    programs = stored(schemes, [plan for plan in plans if plan])
    return Certificate(
        claim=claim.name, verdict=Verdict.HOLDS, defences=tuple(defences), programs=programs
    )


def certificate_of_attack(
    search: Alternation, defeat: Defeat, schemes: Sequence[Scheme]
) -> Certificate:
    """That these coercers beat every counter-strategy within the bound, the toughest first."""
    plans = search.toughest(defeat)
    names, refutations = _names(search.trials, plans), []
    for plan in plans:
        found = search.trials.record(plan, defeat.aim).refutations
        at = next(at for at, scheme in enumerate(schemes) if scheme in found)
        renamed = {"strategy": names[plan], "coercer": coercer_name(at)}
        refutations.append(found[schemes[at]].model_copy(update=renamed))
    return Certificate(
        claim=search.claim.name,
        verdict=Verdict.FAILS,
        refutations=tuple(refutations),
        programs=stored(schemes, [plan for plan in plans if plan]),
    )


def _names(trials: Trials, plans: Sequence[Plan]) -> dict[Plan, str]:
    generated: dict[Plan, str] = {
        plan: strategy_name(at) for at, plan in enumerate(filter(None, plans))
    }
    return {plan: generated.get(plan) or strategy_of(trials.claim, plan).name for plan in plans}
