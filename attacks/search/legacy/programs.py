"""Generated programs as a certificate stores them, and the claim that has them for its own.

Reading them validates plain data. A recipe can only apply operations of the suite, to what its
party has seen or drawn itself.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import ValidationError

from feint.attacks.model.claim import Claim, Setting
from feint.attacks.search.legacy.coercing import accomplices, coercer_from, owned_in, puppets
from feint.attacks.search.legacy.moves import (
    Casting,
    Move,
    Moves,
    OnLetter,
    Plot,
    Programs,
    Reroute,
    Secretly,
    Timing,
)
from feint.attacks.search.legacy.resisting import strategy_from
from feint.sim.errors import InputError

MAX_CHARACTERS = 4_000_000
"""Of the programs as JSON."""


class Scheme(NamedTuple):
    """A generated coercer: the number of his setting, and his moves."""

    setting: int
    moves: Moves


def rebuilt(claim: Claim, programs: Mapping[str, Any]) -> Claim:
    """The claim with the generated coercers and counter-strategies in place of its own."""
    parsed = _parsed(programs)

    def moves_at(numbers: Sequence[int]) -> Moves:
        if any(number >= len(parsed.moves) for number in numbers):
            raise refusal(f"there is no move {max(numbers)}")
        return tuple([parsed.moves[number] for number in numbers])

    schemes = [Scheme(plot.setting, moves_at(plot.moves)) for plot in parsed.coercers]
    strategies = [moves_at(numbers) for numbers in parsed.strategies]
    for number, moves in schemes:
        if number >= len(claim.settings):
            raise refusal(f"{claim.name} has no setting {number}")
        _check_coercer(claim.settings[number], moves)
    for moves in strategies:
        _check_strategy(claim, moves)
    return with_programs(claim, schemes, strategies)


def with_programs(claim: Claim, schemes: Sequence[Scheme], strategies: Sequence[Moves]) -> Claim:
    """The same, from programs that need no checking."""
    settings = [
        replace(
            setting,
            coercers=tuple(
                coercer_from(setting, coercer_name(place), scheme.moves)
                for place, scheme in enumerate(schemes)
                if scheme.setting == number
            ),
        )
        for number, setting in enumerate(claim.settings)
    ]
    own = [strategy_from(claim, strategy_name(n), moves) for n, moves in enumerate(strategies)]
    return replace(claim, settings=tuple(settings), strategies=tuple(own), fallbacks=())


def coercer_name(place: int) -> str:
    """The name of the coercer at this place in a list of schemes."""
    return f"generated-coercer-{place + 1}"


def strategy_name(place: int) -> str:
    """The name of the counter-strategy at this place in a list."""
    return f"generated-strategy-{place + 1}"


def stored(schemes: Sequence[Scheme], strategies: Sequence[Moves]) -> dict[str, Any]:
    """The inverse of `rebuilt`."""
    table: dict[Move, int] = {}

    def numbered(moves: Moves) -> tuple[int, ...]:
        return tuple([table.setdefault(move, len(table)) for move in moves])

    plots = tuple([Plot(setting=setting, moves=numbered(moves)) for setting, moves in schemes])
    edits = tuple(map(numbered, strategies))
    return Programs(moves=tuple(table), coercers=plots, strategies=edits).model_dump(mode="json")


def _parsed(programs: Mapping[str, Any]) -> Programs:
    try:
        text = json.dumps(dict(programs))
    except (TypeError, ValueError, RecursionError):
        raise refusal("they are not plain data") from None
    if len(text) > MAX_CHARACTERS:
        raise refusal(f"they take more than {MAX_CHARACTERS:,} characters")
    try:
        return Programs.model_validate_json(text)
    except ValidationError as error:
        flaw = error.errors()[0]
        key = f"at {'.'.join(map(str, flaw['loc'][:12]))}: " if flaw["loc"] else ""
        raise refusal(key + flaw["msg"]) from None


def _check_coercer(setting: Setting, moves: Moves) -> None:
    owned, voters = owned_in(setting), (*puppets(setting), *accomplices(setting))
    steps = {step.name for step in setting.protocol.steps}
    for rule in (rule for move in moves for rule in move):
        if isinstance(rule, Secretly) or rule.variant or getattr(rule, "incoming", False):
            raise refusal("a coercer has a move that only the coerced voter can make")
        for party in (rule.party, rule.through if isinstance(rule, Reroute) else rule.party):
            if party not in (owned if isinstance(rule, OnLetter) else voters):
                raise refusal(f"the coercer cannot make a move ({rule.kind}) with {party!r}")
        if isinstance(rule, Timing | OnLetter) and rule.step not in steps:
            raise refusal(f"{setting.protocol.name} has no step {rule.step!r}")


def _check_strategy(claim: Claim, moves: Moves) -> None:
    coerced = {address for setting in claim.settings for address in setting.coerced}
    for rule in (rule for move in moves for rule in move):
        if isinstance(rule, Casting | Timing | Reroute):
            raise refusal("a counter-strategy has a move that only the coercer can make")
        if rule.party not in coerced:
            raise refusal(
                f"a counter-strategy makes a move with {rule.party!r}, who is not coerced"
            )


def refusal(cause: str) -> InputError:
    """The error for programs that cannot be used."""
    return InputError(
        f"the certificate's programs cannot be used: {cause}; "
        "give a certificate that `feint search --out` wrote for this claim"
    )
