"""The election for which δ is wanted, and the limits on it."""

from dataclasses import dataclass
from fractions import Fraction

from feint.sim.errors import InputError, unknown
from feint.sim.protocol import MAX_CANDIDATES, MAX_VOTERS

IDEAL, CIVITAS = "ideal", "civitas"
ABSTAIN = 0
"""The number of the choice to abstain. The candidates follow it."""

MAX_NOISE = 1_000_000
MAX_BLOCK_WITH_INVALID = 10_000
"""With honest invalid credentials δ is a double sum, whose cost grows with the block."""


@dataclass(frozen=True)
class Parameters:
    """One coerced voter, and `voters` honest ones who choose independently by `p`."""

    protocol: str
    voters: int
    choices: tuple[str, ...]
    """The names of the choices, abstention first."""
    p: tuple[Fraction, ...]
    abstention: bool
    """Whether the coercer may demand abstention."""
    block_size: int | None = None
    """The most voters that Civitas tallies together. The ideal protocol has no blocks."""
    noise: tuple[int, int] = (0, 0)
    invalid_rate: Fraction = Fraction(0)
    """The chance that an honest voter also casts a ballot with an invalid credential."""

    def __post_init__(self) -> None:
        if self.protocol not in (IDEAL, CIVITAS):
            raise unknown("protocol for δ", self.protocol, (IDEAL, CIVITAS))
        if not 0 <= self.voters <= MAX_VOTERS:
            raise InputError(f"--voters is {self.voters}, and must be from 0 to {MAX_VOTERS:,}")
        least = 1 if self.protocol == IDEAL and self.abstention else 2
        if not least <= len(self.p) - 1 <= MAX_CANDIDATES:
            raise InputError(
                f"δ needs from {least} to {MAX_CANDIDATES:,} candidates here, and there are "
                f"{max(0, len(self.p) - 1):,}; in --p, the first probability is that of abstaining"
            )
        if not 0 <= self.noise[0] <= self.noise[1] <= MAX_NOISE:
            raise InputError(f"--noise must be MIN..MAX, with 0 ≤ MIN ≤ MAX ≤ {MAX_NOISE:,}")
        if self.block_size is not None and self.block_size < 1:
            raise InputError(f"--block-size is {self.block_size}, and must be at least 1")
        if min(self.block_size or 0, self.voters + 1) > self.largest_block:
            raise InputError(
                f"with an --invalid-rate, --block-size must be at most {self.largest_block:,}"
            )

    @property
    def largest_block(self) -> int:
        """The largest block size that makes a difference and for which δ can be computed."""
        everyone = self.voters + 1
        return min(everyone, MAX_BLOCK_WITH_INVALID) if self.invalid_rate else everyone

    @property
    def crowd(self) -> int:
        """The honest voters among whom she hides: at worst, those of the smallest block."""
        everyone = self.voters + 1
        blocks = -(-everyone // (self.block_size or everyone))
        return everyone // blocks - 1
