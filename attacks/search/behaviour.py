"""The words in which α is derived: what some honest voters do, and when.

A voter is *ready* once she has all that an honest voter receives before she casts. Which steps
those are, and which ones cast, is read off one honest run.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, product
from typing import NamedTuple

from feint.attacks.model.claim import OBEY, Assumption, Claim, Setting
from feint.attacks.model.dummy import Relay
from feint.attacks.model.facts import NEVER, Facts
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.tree.conducts import conducts_of
from feint.sim.choices import CONDUCT, Conduct
from feint.sim.trace import TIMER

_WHEN = {
    "": "",
    "before": "is ready to vote before the coerced voter",
    "after": "casts after the coerced voter is ready to vote",
}


class Requirement(NamedTuple):
    """That so many honest voters have a conduct, or any, with a timing, or any."""

    conduct: str
    when: str
    """Empty, `before` or `after`."""
    voters: int

    def weaker(self) -> Iterator["Requirement"]:
        """It, and all that it implies."""
        for conduct, when in product({self.conduct, ""}, {self.when, ""}):
            if conduct or when:
                yield from (Requirement(conduct, when, k + 1) for k in range(self.voters))


@dataclass(frozen=True)
class Behaviour:
    """Reads requirements off a run. It is plain data, so that it can be sent to a worker."""

    conducts: dict[str, Conduct]
    honest_needs: dict[str, int]
    """How many letters of each step an honest voter has when she is ready."""
    coerced_needs: tuple[str, ...]
    casting: tuple[str, ...]
    most: int
    """The most voters that one requirement asks for."""

    @property
    def requirements(self) -> list[Requirement]:
        """The whole vocabulary."""
        return [
            Requirement(*parts)
            for parts in product((*self.conducts, ""), _WHEN, range(1, self.most + 1))
            if any(parts[:2]) and (self.conducts.get(parts[0], True) or parts[1] != "after")
        ]

    def text(self, requirement: Requirement) -> str:
        """A requirement in words."""
        name, when, voters = requirement
        does = [_WHEN[when]] * bool(when)
        if name:
            casts = [
                f"a ballot for {cast.vote}" if cast.entitled else "an invalid credential"
                for cast in self.conducts[name]
            ]
            does.append(f"casts {' and '.join(casts)} in time" if casts else "abstains")
        who = "some honest voter" if voters == 1 else f"each of {voters} honest voters"
        return f"{who} {', and '.join(does)}"

    def condition(self, requirement: Requirement) -> Assumption:
        """A requirement as a condition of α."""
        return Assumption(self.text(requirement), lambda facts: self.meets(facts, requirement))

    def meets(self, facts: Facts, requirement: Requirement) -> bool:
        """Whether a run meets a requirement."""
        fitting = (self._fits(facts, voter, requirement) for voter in facts.honest_voters)
        return sum(fitting) >= requirement.voters

    def _fits(self, facts: Facts, voter: str, requirement: Requirement) -> bool:
        name, when, _ = requirement
        conduct = facts.conduct(voter)
        if name and conduct != self.conducts[name]:
            return False
        cast = [facts.events(step, voter) for step in self.casting]
        in_time = all(own and all(event.time < facts.closing for event in own) for own in cast)
        if name and conduct and not in_time:
            return False
        if not when:
            return True
        coerced = [
            max(self._got(facts, c, self.coerced_needs), default=NEVER) for c in facts.coerced
        ]
        if when == "before":
            got = self._got(facts, voter, tuple(self.honest_needs))
            return len(got) >= sum(self.honest_needs.values()) and max([0, *got]) < min(coerced)
        last = max((time for time in coerced if time != NEVER), default=0)
        return any(event.sent > last for own in cast for event in own)

    def _got(self, facts: Facts, party: str, steps: tuple[str, ...]) -> list[int]:
        return [e.time for step in steps for e in facts.events(step) if e.receiver == party]


def behaviour_in(claim: Claim) -> Behaviour:
    """The first setting's words. A voter casts from the first letter that an abstainer omits."""
    setting = claim.settings[0]
    runner = Runner(setting, next(iter(conducts_of(claim, setting).values())))
    crowd = {(v, CONDUCT): name for v, name in zip(setting.honest, cycle(_in_turn(setting)))}
    played = runner.play(VoterProgram(OBEY, (), claim.aims[0][0]), crowd)
    facts = played.facts

    def letters(party: str) -> list[tuple[str, bool]]:
        own = [
            e for e in played.trace.events if party in (e.sender, e.receiver) and e.step != TIMER
        ]
        return [(e.step, e.sender == party) for e in own if type(e.body) is not Relay]

    idle = next((letters(v) for v in setting.honest if not facts.conduct(v)), [])
    busy = next((letters(v) for v in setting.honest if facts.conduct(v)), [])
    casting = tuple(
        dict.fromkeys(step for step, sends in busy if sends and (step, True) not in idle)
    )

    def needs(own: list[tuple[str, bool]]) -> Counter[str]:
        first = next((at for at, (step, _) in enumerate(own) if step in casting), len(own))
        return Counter(step for step, sends in own[:first] if not sends)

    coerced = tuple(needs(letters(setting.coerced[0])))
    most = setting.coerced_voters + 1
    return Behaviour(dict(setting.conducts), needs(busy), coerced, casting, most)


def _in_turn(setting: Setting) -> list[str]:
    """A conduct with a ballot, one without, and then the others."""
    kinds = [
        [n for n, own in setting.conducts.items() if bool(own) == b][:1] for b in (True, False)
    ]
    return list(dict.fromkeys((*kinds[0], *kinds[1], *setting.conducts)))
