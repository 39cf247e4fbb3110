"""`feint search`."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import Out, Scheduler, Workers
from feint.cli.output import Exit, JsonFlag, say, say_json
from feint.cli.progress import progress_bar
from feint.symbolic.coercion import Verdict

if TYPE_CHECKING:
    from feint.api.search import SearchResult


def command(
    claim: Annotated[
        str,
        typer.Argument(
            metavar="CLAIM|FILE.py",
            help="A name from `feint check --list`, or a Python file, which is run.",
        ),
    ],
    budget: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long to search. Validation comes on top.")
    ] = 360,
    deviations: Annotated[
        int, typer.Option(metavar="D", help="Deepen the coercers up to this many deviations.")
    ] = 1,
    edits: Annotated[
        int, typer.Option(metavar="E", help="Deepen the counter-strategies up to this many edits.")
    ] = 2,
    alpha: Annotated[
        bool,
        typer.Option("--alpha", help="Derive the least honest behaviour that the claim needs."),
    ] = False,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: JsonFlag = False,
) -> None:
    """Find attacks and counter-strategies from the protocol's roles alone.

    Exits with 3 if no bound was completed. Otherwise, as `feint check` does, it exits with 1 if the
    verdict is not the catalogue's or a claim of your own fails.

    Example: feint search lee/marked-ballot --out found
    """
    from feint.api.search import search
    from feint.attacks.claims.catalogue import FORECASTS
    from feint.files.claims import find_claim

    with progress_bar() as progress:
        result = search(
            claim,
            budget=budget,
            deviations=deviations,
            edits=edits,
            alpha=alpha,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    on_record = not (alpha or find_claim(claim).file)
    expected = FORECASTS[result.claim].expected if on_record else Verdict.HOLDS
    if as_json:
        say_json(asdict(result))
    else:
        _say_result(result)
        if on_record and result.verdict not in (expected, Verdict.UNDECIDED):
            say(f"With its own programs the claim {expected}: see `feint check {result.claim}`.")
    if result.verdict == Verdict.UNDECIDED:
        raise typer.Exit(Exit.UNDECIDED)
    raise typer.Exit(Exit.DONE if result.verdict == expected else Exit.NO)


def _say_result(result: "SearchResult") -> None:
    covers = " (listed: only generated programs were tried)" * (result.verdict != Verdict.UNDECIDED)
    say(f"{result.claim}: {result.verdict}{covers}")
    if attack := result.attack:
        _say_steps(f"Attack, with {attack.deviations} deviation(s)", attack.steps)
        _say_steps(f"Her best reply, if she wants {attack.goal}", attack.best_reply)
        say()
        say(f"It violates ({attack.condition}): {attack.evidence}.")
        if attack.receipt:
            say(f"Against every reply, {attack.receipt}.")
    for number, other in enumerate(result.other_attacks, 2):
        _say_steps(f"Attack {number}, which also wins alone", other.steps)
    if strategy := result.counter_strategy:
        kind = (
            "Unconfirmed counter-strategy"
            if result.verdict != Verdict.HOLDS
            else "Counter-strategy"
        )
        _say_steps(f"{kind}, with {strategy.edits} edit(s)", strategy.steps)
    for conditions in result.alpha or ():
        _say_steps("α", conditions or ("no condition: every run",))
    say()
    say(result.reason)


def _say_steps(heading: str, steps: Sequence[str]) -> None:
    say()
    say(f"{heading}:")
    for number, step in enumerate(steps, 1):
        say(f"  {number}. {step}")
