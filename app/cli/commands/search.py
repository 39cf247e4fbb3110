"""`feint search`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import Out, Scheduler, Workers
from feint.cli.output import Exit, JsonFlag, say, say_json
from feint.cli.progress import progress_bar
from feint.cli.verdicts import say_programs, say_steps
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
        int, typer.Option(metavar="D", help="The coercer's free messages. 0: listed coercers.")
    ] = 1,
    edits: Annotated[
        int, typer.Option(metavar="E", help="The voter's free messages. 0: none is generated.")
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

    Exits with 3 if there is no verdict. Otherwise, as `feint check` does, it exits with 1 if the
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
    covers = f" (covers {result.covers})" * (result.verdict != Verdict.UNDECIDED)
    say(f"{result.claim}: {result.verdict}{covers}")
    say_programs(result)
    for conditions in result.alpha or ():
        say_steps("α", conditions or ("no condition: every run",))
    say()
    say(result.reason)
