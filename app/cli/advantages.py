"""δ, in words and tables."""

from collections.abc import Sequence
from itertools import groupby

from feint.api.delta import Delta, DeltaEstimate, DeltaTarget
from feint.attacks.delta.curves import Point
from feint.attacks.delta.parameters import CIVITAS, Parameters
from feint.cli.output import say, say_table
from feint.sim.protocol import MAX_BLOCK_SIZE, MAX_NOISE

_LONGEST_FRACTION = 40


def say_delta(
    result: Delta,
    table: Sequence[Point],
    target: DeltaTarget | None,
    simulation: DeltaEstimate | None,
) -> None:
    """Print δ, the strategies that it covers, and whatever else was asked for."""
    setting, fraction = result.setting, str(result.exact or "")
    exact = f" ({fraction})" if "/" in fraction and len(fraction) <= _LONGEST_FRACTION else ""
    say(f"δ = {result.delta:.6g}{exact}")
    say(f"At worst the coercer demands {result.demanded!r} and the voter wants {result.wanted!r}.")
    if setting.protocol == CIVITAS:
        say(
            f"Civitas with {_described(setting)}: she hides among {setting.crowd:,} of the "
            f"{setting.voters:,} honest voters."
        )
    else:
        say(f"The ideal protocol: she hides among {setting.voters:,} honest voters.")
    for hint in _hints(result):
        say(hint)
    say()
    say_table(
        ("The coercer's strategies covered", "Demanded", "Wanted", "δ"),
        [(s.description, s.demanded, s.wanted, _figure(s.delta)) for s in result.strategies],
    )
    if table:
        rows = [(size, list(row)) for size, row in groupby(table, lambda p: p["block_size"])]
        say()
        say_table(
            ("Block size", *(f"noise {_range(point['noise'])}" for point in rows[0][1])),
            [(size, *(_figure(point["delta"]) for point in row)) for size, row in rows],
        )
    if target:
        say()
        _say_target(target)
    if simulation:
        inside = simulation.low <= result.delta <= simulation.high
        say()
        say(
            f"The coercer guessed right in {simulation.correct:,} of {simulation.runs:,} elections."
        )
        say(
            f"Estimate {simulation.estimate:.3f}; δ lies {'within' if inside else 'outside'} its "
            f"{simulation.confidence:.0%} interval, {simulation.low:.3f} to {simulation.high:.3f}."
        )


def _hints(result: Delta) -> list[str]:
    """Why the coercer always knows, where he does."""
    setting = result.setting
    hints = []
    if setting.abstention and not setting.p[0]:
        hints.append("No honest voter abstains; --no-abstention leaves that demand out.")
    if not setting.p[setting.choices.index(result.wanted)]:
        hints.append(f"No honest voter chooses {result.wanted!r}, so her vote stands out.")
    if setting.protocol == CIVITAS and len(set(setting.noise)) == 1 and not setting.invalid_rate:
        hints.append("The number of invalid credentials gives a fake one away; try --noise 0..20.")
    return hints


def _say_target(target: DeltaTarget) -> None:
    limit, least = target.limit
    if not target.options:
        what = "No block size and noise suffice" if limit.block_size else "No electorate suffices"
        say(f"{what} for δ ≤ {target.target:g}: with {_described(limit)}, δ is still {least:.6g}.")
        return
    best = target.options[0][0]
    say(f"δ ≤ {target.target:g} needs {_described(best)}.")
    if (best.block_size or 0) > MAX_BLOCK_SIZE or best.noise[1] > MAX_NOISE:
        say(f"`feint run` stops at blocks of {MAX_BLOCK_SIZE:,} and noise of {MAX_NOISE:,}.")
    if len(target.options) > 1:
        say("A larger block needs less noise:")
        rows = [(s.block_size or 0, _range(s.noise), _figure(delta)) for s, delta in target.options]
        say_table(("Block size", "Noise needed", "δ"), sorted(rows))


def _described(setting: Parameters) -> str:
    if setting.block_size is None:
        return f"{setting.voters:,} honest voters"
    return f"block size {setting.block_size:,} and noise {_range(setting.noise)}"


def _range(noise: Sequence[int]) -> str:
    return f"{noise[0]}..{noise[1]}"


def _figure(delta: float) -> str:
    return f"{delta:#.4g}"
