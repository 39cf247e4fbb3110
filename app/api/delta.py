"""How much coercion remains: δ from a user's figures."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from feint.attacks.delta.advantage import Delta, measure
from feint.attacks.delta.curves import delta_curves
from feint.attacks.delta.parameters import CIVITAS, IDEAL, Parameters
from feint.attacks.delta.simulation import DeltaEstimate, simulate_delta
from feint.attacks.delta.target import DeltaTarget, delta_target
from feint.ballots import Ballots
from feint.sim.errors import InputError
from feint.sim.protocol import DEFAULT_BLOCK_SIZE

__all__ = [
    "Delta",
    "DeltaEstimate",
    "DeltaTarget",
    "delta_curves",
    "delta_target",
    "measure_delta",
    "simulate_delta",
]

Probability: TypeAlias = float | Fraction | str

_NUMBER = re.compile(
    r"[-+]?(?:\d{1,30}/0*[1-9]\d{0,29}|(?:\d{1,30}\.?|\d{0,30}\.\d{1,30})(?:e[-+]?\d\d?)?)", re.I
)
_TOLERANCE = Fraction(1, 10**9)


def measure_delta(
    p: Sequence[Probability] | Ballots,
    voters: int | None = None,
    *,
    protocol: str = IDEAL,
    abstention: bool = True,
    block_size: int | None = None,
    noise: tuple[int, int] | None = None,
    invalid_rate: Probability | None = None,
) -> Delta:
    """δ for one coerced voter beside `voters` honest ones.

    `p` gives the probability of abstaining and then that of each candidate, as numbers or as text
    such as `1/3`. Ballots give their frequencies instead, and by default their number of voters.
    `protocol` is `ideal` or `civitas`. `abstention` lets the coercer demand that she abstain.

    For Civitas, `noise` is the least and the most invalid ballots that the noise authority casts
    in a block, and `invalid_rate` the chance that an honest voter casts one as well.

    Raises `InputError` for figures that are out of range or do not fit the protocol.
    """
    if isinstance(p, Ballots):
        choices, shares = _frequencies(p)
        voters = len(p.votes) if voters is None else voters
    else:
        choices = ("abstain", *(f"candidate {number}" for number in range(1, len(p))))
        shares = _distribution(p)
    if voters is None:
        raise InputError("the number of honest voters is missing: give --voters N")
    if protocol == CIVITAS and block_size is None:
        block_size = DEFAULT_BLOCK_SIZE
    elif protocol == IDEAL and (block_size, noise, invalid_rate) != (None, None, None):
        raise InputError("--block-size, --noise and --invalid-rate need --protocol civitas")
    rate = _probability(invalid_rate or 0, "--invalid-rate")
    return measure(
        Parameters(protocol, voters, choices, shares, abstention, block_size, noise or (0, 0), rate)
    )


def _frequencies(ballots: Ballots) -> tuple[tuple[str, ...], tuple[Fraction, ...]]:
    if not ballots.votes:
        raise InputError("the file holds no ballots, so it gives no frequencies; use --p")
    abstain = "abstain"
    while abstain in ballots.candidates:
        abstain = f"({abstain})"
    counts = (ballots.abstained, *ballots.tally.values())
    return (abstain, *ballots.candidates), tuple(Fraction(n, len(ballots.votes)) for n in counts)


def _distribution(p: Sequence[Probability]) -> tuple[Fraction, ...]:
    shares = [_probability(share, f"P{number} in --p") for number, share in enumerate(p)]
    total = sum(shares, Fraction(0))
    if abs(total - 1) > _TOLERANCE:
        raise InputError(
            f"the probabilities in --p sum to {float(total):.10g}, and must sum to 1; "
            "give that of abstaining first, and write a third as 1/3"
        )
    return tuple(share / total for share in shares)


def _probability(value: Probability, what: str) -> Fraction:
    """The number as it is written: 0.1 is a tenth, and not the `float` nearest to it."""
    if not isinstance(value, Fraction) and not _NUMBER.fullmatch(str(value).strip()):
        raise InputError(f"{what} is {value!r}, which is no number; write it as 0.25 or 1/4")
    number = value if isinstance(value, Fraction) else Fraction(str(value))
    if not 0 <= number <= 1:
        flaw = "negative" if number < 0 else "above 1"
        raise InputError(f"{what} is {value}, which is {flaw}; a probability is from 0 to 1")
    return number
