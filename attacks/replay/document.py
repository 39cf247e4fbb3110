"""`attack.json`: a replay as plain data, with all that a report shows of it."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from feint.symbolic.coercion import Condition, Decided, Verdict

ATTACK_FILE = "attack.json"

Ground: TypeAlias = Literal[
    "channels", "outcome", "test", "goal", "alike", "unfounded", "outside alpha"
]
"""Why a pair of runs is won or lost. With the first four the coercer wins."""


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True)


class Value(_Part):
    """One value of a message, as a term and as the beginning of its bytes."""

    term: str
    hex: str
    size: int


class Remark(_Part):
    """What a party did, as a clause whose subject is the party."""

    party: str
    text: str


class Delivery(_Part):
    """One message of a run, with its true sender."""

    time: int
    sender: str
    receiver: str
    step: str
    tapped: bool
    named: bool
    seen: int | None
    """Its number in the coercer's view, if he sees it."""
    telling: bool
    """It is part of what gives the voter away."""
    term: str
    uses: tuple[str, ...]
    """The abbreviations behind the term, each after those that it uses."""
    values: tuple[Value, ...]
    """The first few of `count`."""
    count: int
    size: int
    digest: str
    """Of all its bytes."""
    remarks: tuple[Remark, ...]
    """What was done between this message and the next."""


class Transcript(_Part):
    """One real run."""

    messages: tuple[Delivery, ...]
    audit: str
    """What the coercer's own audit shows, in words."""
    meets_goal: bool


class Chapter(_Part):
    """A part of the story."""

    heading: str
    lines: tuple[str, ...]


class Bout(_Part):
    """How one counter-strategy fares."""

    strategy: str
    text: str
    coercer: str
    condition: Condition | None
    """The condition that the certificate says is violated."""
    coercer_wins: bool
    evidence: str


class AttackDocument(_Part):
    """A replay. The transcripts and the story are those of the first bout."""

    format: Literal[1]
    kind: Literal["attack"]
    claim: str
    text: str
    protocol: str
    group: str
    seed: int | None
    certified: Decided
    """What the certificate says. Only `feint check` confirms it."""
    coercer_wins: bool
    ground: Ground
    summary: tuple[str, str, str]
    """What he demands, what she does, and what comes of it."""
    story: tuple[Chapter, ...]
    scope: str
    """What the replay shows, and what it leaves to `feint check`."""
    bouts: tuple[Bout, ...]
    tests: int
    disagreements: tuple[str, ...]
    coerced: tuple[str, ...]
    """The addresses of the coerced voters."""
    owned: tuple[str, ...]
    """The addresses of the coercer and of his parties."""
    obeys: Transcript
    resists: Transcript
    definitions: dict[str, str]

    @property
    def as_certified(self) -> bool:
        """Whether real values bore the certificate out, and agreed with terms throughout."""
        expected = self.coercer_wins if self.certified == Verdict.FAILS else self.ground == "alike"
        return expected and not self.disagreements
