"""`feint report`."""

from pathlib import Path
from typing import Annotated

import typer

from feint.cli.options import OwnProtocol, Scheduler, Workers
from feint.cli.output import Exit, JsonFlag, complain, say, say_json
from feint.cli.progress import progress_bar


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that --out wrote.")],
    protocol: OwnProtocol = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: JsonFlag = False,
) -> None:
    """Write DIR/report.html, one offline page on what --out left there.

    That is an election, an attack, a search, a check or δ. A record is audited first. If it is
    invalid, the page says why and the exit code is 1.

    Example: feint report record
    """
    from feint.reports.page import write_report

    with progress_bar() as progress:
        path, kinds, audit = write_report(folder, workers, scheduler, progress, protocol)
    if as_json:
        say_json({"report": str(path), "kinds": kinds, "valid": audit and audit.valid})
    else:
        say(str(path))
    if audit and audit.failure:
        complain(f"The record is invalid, as the page shows: {audit.failure}")
        raise typer.Exit(Exit.NO)
