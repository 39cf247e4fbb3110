"""`feint verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import OwnProtocol, Scheduler, Workers
from feint.cli.output import Exit, JsonFlag, say, say_json
from feint.cli.progress import progress_bar
from feint.cli.tallies import say_tally, shared_keys, warn

if TYPE_CHECKING:
    from feint.election.results import AuditResult


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="What `feint run --out` wrote.")],
    fingerprint: Annotated[
        str | None,
        typer.Option(metavar="HEX", help="What `feint run` printed. Any other record is invalid."),
    ] = None,
    protocol: OwnProtocol = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: JsonFlag = False,
) -> None:
    """Audit a record from its public data alone.

    Exits with 1, and names the first bad entry, if the record is invalid. Without --fingerprint,
    whoever kept the record could have staged that.

    Example: feint verify record
    """
    from feint.api.verify import verify

    with progress_bar() as progress:
        result = verify(
            folder,
            fingerprint=fingerprint,
            protocol=protocol,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    warn(result)
    if as_json:
        own = {"fingerprint": result.fingerprint, "caveat": result.caveat}
        say_json({"valid": result.valid, **shared_keys(result), **own})
    else:
        _say_result(result)
    raise typer.Exit(Exit.DONE if result.valid else Exit.NO)


def _say_result(result: "AuditResult") -> None:
    if result.failure:
        say(f"Invalid: {result.failure}")
    else:
        say(f"Valid: {result.protocol} on {result.group}.")
        say()
        say_tally(result)
    if result.caveat:
        say(result.caveat)
    if result.fingerprint:
        say(f"Fingerprint: {result.fingerprint}")
