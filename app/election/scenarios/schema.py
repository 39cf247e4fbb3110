"""The keys of a scenario file and the form of their values.

What depends on the protocol or on the number of voters is checked where the plan is made.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, TypeAlias, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from feint.sim.errors import InputError, unknown
from feint.sim.protocol import MAX_CANDIDATES, MAX_VOTERS

FORMAT = 1
MAX_TABLES = 1_000
MAX_NAME = 200
MAX_TIME = 10**12

EACH = "each"
"""The key of `authorities` that stands for every kind not named."""

_T = TypeVar("_T")


def _ordered(bounds: list[int]) -> list[int]:
    if len(bounds) != 2 or bounds[0] > bounds[1]:
        raise ValueError("give the least and the most, such as [1, 5]")
    return bounds


Name: TypeAlias = Annotated[str, Field(max_length=MAX_NAME)]
Names: TypeAlias = Annotated[
    list[Name],
    Field(min_length=1),
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
]
Number: TypeAlias = Annotated[int, Field(ge=0, le=MAX_VOTERS)]
Time: TypeAlias = Annotated[int, Field(ge=1, le=MAX_TIME)]
Probability: TypeAlias = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False)]
Range: TypeAlias = Annotated[
    list[Annotated[int, Field(ge=0, le=MAX_TIME)]], AfterValidator(_ordered)
]
Tables: TypeAlias = Annotated[list[_T], Field(max_length=MAX_TABLES)]
ByCandidate: TypeAlias = Annotated[dict[Name, _T], Field(max_length=MAX_CANDIDATES)]
Authorities: TypeAlias = Annotated[
    dict[Name, Number],
    BeforeValidator(lambda value: value if isinstance(value, dict) else {EACH: value}),
]


class Table(BaseModel):
    """A TOML table. No value is converted, and no unknown key is passed over."""

    model_config = ConfigDict(strict=True, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _only_known_keys(cls, table: Any) -> Any:
        for key in table if isinstance(table, dict) else ():
            if key in cls.model_fields:
                continue
            if key in Scenario.model_fields:
                raise ValueError(f"{key!r} is a top-level key: move it above the first [table]")
            raise ValueError(unknown("key", key[:MAX_NAME], cls.model_fields))
        return table

    def allow_only(self, keys: tuple[str, ...], case: str) -> None:
        """Raise an `InputError` if the file gives any other key."""
        for key in sorted(self.model_fields_set - set(keys)):
            raise InputError(f"{key!r} does not go with {case}: leave it out")


class Voters(Table):
    """`[voters]`: a ballot file, counts, or a distribution."""

    file: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
    columns: Names | None = None
    cells: Name | None = None
    weight: Name | None = None
    header_line: Number | None = None
    empty_rows: Name | None = None
    candidates: Names | None = None
    contest: Name | None = None
    overvote: Names | None = None
    undervote: Names | None = None
    counts: ByCandidate[Number] | None = None
    abstainers: Number = 0
    total: Number | None = None
    distribution: ByCandidate[Probability] | None = None
    abstention: Probability = 0


class Selection(Table):
    """`[[invalid_votes]]`: some voters, by their numbers or drawn at random."""

    voters: list[Number] | None = None
    count: Number | None = None


class FurtherBallot(Selection):
    """`[[revotes]]` and `[[invalid_credentials]]`: some voters cast one more ballot."""

    vote: Name


class NetworkSettings(Table):
    """`[network]`, in simulated milliseconds."""

    latency_ms: Range | None = None
    deadline_ms: Time | None = None
    patience_ms: Time | None = None


class FaultTable(Table):
    """`[[faults]]`: something that goes wrong at one step."""

    action: Name
    step: Name
    party: Names | None = None
    to: Names | None = None
    name: Name | None = None
    field: Name | None = None
    delay_ms: Time | None = None


class Scenario(Table):
    """The whole file."""

    format: int = FORMAT
    protocol: Annotated[str, Field(max_length=4096)]
    candidates: Annotated[list[Name], Field(max_length=MAX_CANDIDATES)] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    group: Name | None = None
    authorities: Authorities = {}
    threshold: Number | None = None
    block_size: Number | None = None
    duplicates: Name | None = None
    noise: Range | None = None
    voters: Voters | None = None
    revotes: Tables[FurtherBallot] = []
    invalid_credentials: Tables[FurtherBallot] = []
    invalid_votes: Tables[Selection] = []
    network: NetworkSettings = NetworkSettings()
    faults: Tables[FaultTable] = []


_REMEDIES = {
    "missing": "this key is missing; add it",
    "model_type": "this must be a table of keys; see whether it takes [one] or [[two]] brackets",
    "dict_type": "this must be a table of names and numbers",
    "list_type": "this must be a list, or tables with [[two brackets]]",
    "int_type": "this must be a whole number, with no quotes",
    "float_type": "this must be a number such as 0.25, with no quotes",
    "string_type": "this must be text in quotes",
}


def validated(document: Mapping[str, Any]) -> Scenario:
    """The scenario in a TOML document, or an `InputError` that names the first bad key."""
    version = document.get("format", FORMAT)
    if type(version) is int and FORMAT < version <= MAX_TIME:
        raise InputError(f"its format is {version}, and this Feint reads {FORMAT}: upgrade Feint")
    if version != FORMAT:
        raise InputError(f"format: write {FORMAT}, or leave the key out")
    try:
        return Scenario.model_validate(document)
    except ValidationError as errors:
        error = errors.errors()[0]
    cause = _REMEDIES.get(error["type"]) or error["msg"].removeprefix("Value error, ")
    place = "".join(
        f" #{part + 1}" if isinstance(part, int) else f", {part[:MAX_NAME]}"
        for part in error["loc"]
    )
    raise InputError(f"{place[2:]}: " * bool(place) + cause[0].lower() + cause[1:])


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the place before the message of an `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
