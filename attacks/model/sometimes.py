"""Looking for a run in which something happens that a claim says must sometimes happen.

A model in which no ballot is ever counted meets most goals. One run as an example rules that out.
"""

from collections.abc import Iterator
from itertools import product

from feint.attacks.model.claim import IGNORE, OBEY, Claim, Setting, Sometimes
from feint.attacks.model.dictators import honest_coercers
from feint.attacks.model.facts import Facts
from feint.attacks.model.play import Environment, Runner, VoterProgram


def never_happening(claim: Claim) -> list[Sometimes]:
    """Those of the claim's `sometimes` that no run shows."""
    missing = list(claim.sometimes)
    for facts in _runs(claim) if missing else ():
        missing = [wanted for wanted in missing if not wanted.holds(facts)]
        if not missing:
            break
    return missing


def _runs(claim: Claim) -> Iterator[Facts]:
    """Every program of hers, against each coercer who is listed or only picks conducts."""
    strategies = (IGNORE, *claim.family)
    voters = [
        VoterProgram(strategy, () if strategy is OBEY else goal, demand)
        for strategy, (demand, goal) in product(strategies, claim.aims)
    ]
    voters = [voter for place, voter in enumerate(voters) if voter not in voters[:place]]
    for setting in claim.settings:
        coercers = (*honest_coercers(claim, setting), *setting.coercers)
        runners = [Runner(setting, coercer) for coercer in coercers]
        for environment in _environments(setting):
            for runner, voter in product(runners, voters):
                played = runner.play(voter, environment)
                played.network.close()
                yield played.facts


def _environments(setting: Setting) -> Iterator[Environment]:
    """Each within the lateness bound, the punctual ones first."""
    free = [choice for choice in setting.choices if not choice.is_timing]
    timings: list[Environment] = [{}]
    for key, times, _ in (choice for choice in setting.choices if choice.is_timing):
        spare = [late for late in timings if len(late) < setting.lateness]
        timings += [{**late, key: time} for late in spare for time in times[1:]]
    for late in sorted(timings, key=len):
        for options in product(*(choice.options for choice in free)):
            yield {**late, **{c.key: option for c, option in zip(free, options, strict=True)}}
