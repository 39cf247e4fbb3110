"""`feint check`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import Out, Scheduler, Workers
from feint.cli.output import Exit, JsonFlag, say, say_json, say_table
from feint.cli.progress import progress_bar
from feint.cli.verdicts import say_programs
from feint.sim.errors import InputError
from feint.symbolic.coercion import Verdict

if TYPE_CHECKING:
    from feint.api.check import CheckResult, ClaimResult

_MOST_EXPLAINED = 4


def command(
    claims: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[CLAIM... | FILE.py]",
            help="Names, patterns such as 'lee/*', or a Python file, which is run. Default: all.",
        ),
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="List the claims, and stop.")] = False,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Validate this certificate instead."),
    ] = None,
    deviations: Annotated[
        int | None,
        typer.Option(
            metavar="D",
            help="Cover every coercer with so many free messages, or with 0 the listed ones. "
            "Default: 1 for a file, 0 for the catalogue.",
        ),
    ] = None,
    edits: Annotated[
        int | None,
        typer.Option(
            metavar="E",
            help="Generate counter-strategies with so many free messages, or with 0 none. "
            "Default: 2 for a file unless D is 0, and otherwise 0.",
        ),
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop generating then, and report what is proved."),
    ] = None,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: JsonFlag = False,
) -> None:
    """Decide whether a protocol is coercion resistant, within stated bounds.

    Exits with 1 if a verdict is not the catalogue's, if a claim of your own fails, or if the
    certificate is invalid, and with 3 if a claim is undecided. The whole catalogue takes minutes.

    Example: feint check lee/marked-ballot --out checked
    """
    if only_list + (certificate is not None) + (out is not None) > 1:
        raise InputError("give only one of --list, --certificate and --out")
    if only_list:
        _list(claims or ["*"], as_json)
        return
    from feint.api.check import check, validate

    if certificate is not None:
        found = validate(certificate, claims or (), workers=workers, scheduler=scheduler)
        if as_json:
            say_json(asdict(found))
        elif found.valid:
            whose = " with this file's generated programs for its own" if found.generated else ""
            most = f", free messages: {found.free_messages}" * (found.free_messages is not None)
            covers = f"covers all{most}" if found.covers == "all" else found.bounds.summary
            say(
                f"Valid: {found.claim}{whose * (found.covers != 'all')} {found.verdict} ({covers})."
            )
        else:
            say(f"Invalid certificate for {found.claim}: {found.reason}.")
        raise typer.Exit(Exit.DONE if found.valid else Exit.NO)

    with progress_bar() as progress:
        result = check(
            claims or (),
            deviations=deviations,
            edits=edits,
            budget=budget,
            out=out,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    if as_json:
        say_json(asdict(result))
    else:
        _say_result(result)
    if result.unexpected:
        raise typer.Exit(Exit.NO)
    raise typer.Exit(Exit.UNDECIDED if result.undecided else Exit.DONE)


def _list(wanted: list[str], as_json: bool) -> None:
    from feint.attacks.claims.catalogue import FORECASTS
    from feint.files.claims import find_claims

    rows = [
        (source.name, None if source.file else FORECASTS[source.name].paper, source().text)
        for source in find_claims(wanted)
    ]
    if as_json:
        say_json({"claims": [dict(zip(("name", "paper", "text"), r, strict=True)) for r in rows]})
    else:
        say_table(("Claim", "Paper", "About"), [(n, paper or "-", t) for n, paper, t in rows])


def _say_result(result: "CheckResult") -> None:
    rows = [(c.name, c.paper or "-", _verdict(c), c.bounds.summary, c.runs) for c in result.claims]
    say_table(("Claim", "Paper", "Feint", "Bounds", "Runs"), rows)
    few = len(result.claims) <= _MOST_EXPLAINED
    for claim in result.claims if few else (*result.unexpected, *result.undecided):
        _explain(claim)
    say()
    if any(c.covers == "listed" and c.verdict != Verdict.UNDECIDED for c in result.claims):
        say(
            "“Listed”: only the listed coercers and counter-strategies were tried. Another may win."
        )
    say("Each verdict is for its bounds only; --json gives them in full.")


def _verdict(claim: "ClaimResult") -> str:
    verdict = f"{claim.verdict} ({claim.condition})" if claim.condition else claim.verdict
    return verdict if claim.verdict == Verdict.UNDECIDED else f"{verdict}, {claim.covers}"


def _explain(claim: "ClaimResult") -> None:
    surprise = claim.expected not in (None, claim.verdict)
    say()
    say(f"{claim.name}: {claim.text}")
    for condition in claim.alpha:
        say(f"    α: {condition}")
    say(f"    γ: {claim.gamma}")
    say(f"    {claim.reason}")
    if claim.verdict == Verdict.FAILS and claim.covers == "listed":
        say(f"    Each of these fails: {', '.join(claim.bounds.counter_strategies)}.")
    if surprise:
        say(f"    NOT AS EXPECTED: the catalogue says that it {claim.expected}.")
    say_programs(claim)
