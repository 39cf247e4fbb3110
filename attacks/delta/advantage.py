"""δ at the coercer's best demand.

In Civitas the voter obeys by handing over her credential, and resists by handing over a fake one
and voting as she wants. A block's board then shows:

    the coercer   the voter   the tally gains   invalid credentials   duplicates
    casts none    obeys       nothing           as ever               as ever
    casts none    resists     wanted            as ever               as ever
    casts c > 0   obeys       demanded          as ever               c − 1 more
    casts c > 0   resists     wanted            one more              c − 1 more

So duplicates tell him nothing, and the number of ballots is the sum of the three columns. Other
blocks are independent of the voter.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from feint.attacks.delta.binomial import Real
from feint.attacks.delta.distance import board_distance, tally_distance
from feint.attacks.delta.parameters import ABSTAIN, CIVITAS, IDEAL, Parameters

_EXACT_CROWD = 60
_EXACT_BITS = 3_000

_ABSTAINING = {
    IDEAL: "demand abstention, and read the result",
    CIVITAS: "demand abstention, take the credential, cast nothing, and read the board",
}
_VOTING = {
    IDEAL: "demand a vote for a candidate, and read the result",
    CIVITAS: "take the credential, vote with it once or several times, and read the board",
}


@dataclass(frozen=True)
class Coercion:
    """A way to coerce, at the pair of choices where it does best."""

    description: str
    demanded: str
    wanted: str
    delta: float
    exact: Fraction | None
    """The same as a fraction, for a small crowd."""


@dataclass(frozen=True)
class Delta:
    """The advantage of each strategy that the figure covers, the greatest first."""

    setting: Parameters
    strategies: tuple[Coercion, ...]

    @property
    def delta(self) -> float:
        """The coercer's best advantage: 0 if he learns nothing, 1 if he always knows."""
        return self.strategies[0].delta

    @property
    def exact(self) -> Fraction | None:
        """`delta` as a fraction, for a small crowd."""
        return self.strategies[0].exact

    @property
    def demanded(self) -> str:
        """What the coercer demands in the worst case."""
        return self.strategies[0].demanded

    @property
    def wanted(self) -> str:
        """The candidate for whom the voter wants to vote in the worst case."""
        return self.strategies[0].wanted


def measure(setting: Parameters) -> Delta:
    """δ, with an exact value where the fraction stays short."""
    denominator = lcm(*(p.denominator for p in setting.p)) * setting.invalid_rate.denominator
    short = setting.crowd * denominator.bit_length() <= _EXACT_BITS
    strategies = []
    for demanded, wanted in _worst_pairs(setting):
        exact = None
        if short and setting.crowd <= _EXACT_CROWD:
            exact = _distance(setting, demanded, wanted, Fraction)
        strategies.append(
            Coercion(
                (_ABSTAINING if demanded == ABSTAIN else _VOTING)[setting.protocol],
                setting.choices[demanded],
                setting.choices[wanted],
                _rounded(setting, demanded, wanted) if exact is None else float(exact),
                exact,
            )
        )
    return Delta(setting, tuple(sorted(strategies, key=lambda strategy: -strategy.delta)))


def advantage(setting: Parameters) -> float:
    """δ alone, in floating point."""
    return max(_rounded(setting, *pair) for pair in _worst_pairs(setting))


def _worst_pairs(setting: Parameters) -> list[tuple[int, int]]:
    """The demanded and the wanted choice, for abstention and for a vote.

    The rarest candidates are the worst. To make one of the pair likelier at the expense of a
    third choice is to relabel some honest votes at random, which the coercer could do himself.
    """
    wanted, *others = sorted(range(1, len(setting.p)), key=setting.p.__getitem__)
    demands = [ABSTAIN] * setting.abstention + others[:1]
    return [(demanded, wanted) for demanded in demands]


def _rounded(setting: Parameters, demanded: int, wanted: int) -> float:
    return min(1.0, _distance(setting, demanded, wanted, float))


def _distance(setting: Parameters, demanded: int, wanted: int, real: type[Real]) -> Real:
    pair = real(setting.p[demanded]), real(setting.p[wanted])
    if setting.protocol == IDEAL or demanded == ABSTAIN:
        return tally_distance(setting.crowd, *pair)
    return board_distance(setting.crowd, *pair, real(setting.invalid_rate), setting.noise)
