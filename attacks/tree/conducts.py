"""What happens with no free message: the honest conduct of his voters, and the environments."""

from collections.abc import Iterator, Mapping
from functools import lru_cache, partial
from itertools import product
from typing import Any, TypeAlias

from feint.attacks.checker.space import Reductions, bounded_points, environment_at
from feint.attacks.model.claim import Claim, Coercer, Key, Moment, Setting
from feint.attacks.model.parties import COERCER
from feint.attacks.model.words import MOMENTS
from feint.sim.choices import CONDUCT

Conduct: TypeAlias = tuple[tuple[str, str | int], ...]
"""Under `party label`, the name of a conduct for each of his voters, and their moments."""
_Way: TypeAlias = tuple[str, tuple[tuple[Key, Any], ...]]


def conducts_of(claim: Claim, setting: Setting) -> Mapping[Conduct, Coercer]:
    """The coercers with no free message: each of his voters has any conduct, at any moment."""
    return _combined(tuple(_ways(claim, setting)), tuple(setting.conducts.items()))


@lru_cache(maxsize=16)
def _combined(
    ways: tuple[tuple[_Way, ...], ...], ballots: tuple[tuple[str, Any], ...]
) -> Mapping[Conduct, Coercer]:
    coercers: dict[Conduct, Coercer] = {}
    for chosen in product(*ways):
        text = ", and ".join(text for text, _ in chosen) or "lets his parties follow the protocol"
        named = {key: option for _, own in chosen for key, option in own}
        choices = {k: dict(ballots)[o] if k[1] == CONDUCT else o for k, o in named.items()}
        conduct = tuple([(" ".join(key), option) for key, option in named.items()])
        coercers[conduct] = Coercer(f"conduct-{len(coercers) + 1}", text, choices, implied=True)
    return coercers


def roots_among(claim: Claim, setting: Setting) -> dict[Conduct, list[Conduct]]:
    """Each with those that differ only in the moment at which a voter of his casts nothing."""
    groups: dict[str, list[Conduct]] = {}
    for conduct, coercer in conducts_of(claim, setting).items():
        groups.setdefault(coercer.text, []).append(conduct)
    return {first: others for first, *others in groups.values()}


def dictations(claim: Claim, setting: Setting, with_voters: bool = False) -> list[Conduct]:
    """The first with each conduct in her name, and `with_voters` with each of his own voters'.

    Otherwise those abstain if they can.
    """
    first: dict[Conduct, Conduct] = {}
    for conduct in conducts_of(claim, setting):
        hers = (item for item in conduct if with_voters or item[0].startswith(COERCER))
        first.setdefault(tuple([item for item in hers if item[0].endswith(CONDUCT)]), conduct)
    return list(first.values())


def _ways(claim: Claim, setting: Setting) -> Iterator[tuple[_Way, ...]]:
    """For each of his voters, all that it may do, in words and as choices."""
    order = [step.name for step in setting.protocol.steps]
    labels = [label for party, label in setting.timing if party == "voter"]
    labels.sort(key=lambda label: order.index(label) if label in order else -1)
    voters: dict[str, str | None] = {
        f"{COERCER}-{number}": hers for number, hers in enumerate(setting.coerced)
    }
    voters = {} if claim.demands else voters
    for party, hers in (voters | dict.fromkeys(setting.dishonest[len(setting.corrupt) :])).items():
        whose = f"the name of {hers}" if len(voters) > 1 else "her name"
        who = f"acts in {whose} as a voter" if hers else f"has his {party} be a voter"
        own = [setting.timing.get((hers or party, label), ()) for label in labels]
        times = [[*mine, *setting.timing["voter", k]] for mine, k in zip(own, labels, strict=True)]
        times[-1:] = [[Moment.COERCER, *last] for last in times[-1:]]
        names = [name for name, ballots in setting.conducts.items() if bool(ballots) == bool(hers)]
        ways = []
        for name in dict.fromkeys((*names, *setting.conducts)):
            for moments in product(*map(dict.fromkeys, times)):
                timed = dict(zip(labels, map(int, moments), strict=True))
                at = [f"({k}) at the moment “{MOMENTS.get(t, t)}”" for k, t in timed.items()]
                at = at if setting.conducts[name] else at[:-1]
                text = f"{who} whose conduct is “{name}”" + f", with {' and '.join(at)}" * bool(at)
                chosen = {CONDUCT: name, **timed}.items()
                ways.append((text, tuple([((party, k), option) for k, option in chosen])))
        yield tuple(ways)


def environments_of(setting: Setting) -> list[dict[Key, Any]]:
    """All within the lateness bound, the punctual and varied first. None stands for a renaming."""
    points = bounded_points(setting, Reductions(symmetry=False), lambda point: ())
    return sorted((environment_at(setting, own) for own in points), key=partial(rank_of, setting))


def rank_of(setting: Setting, environment: dict[Key, Any]) -> tuple[int, int]:
    """Smaller for an environment that is more likely to be in α."""
    late = sum(c.is_timing and environment[c.key] != c.options[0] for c in setting.choices)
    crowd = {option for key, option in environment.items() if key[1] == CONDUCT}
    return late, -len(crowd) - sum(bool(setting.conducts[name]) for name in crowd)
