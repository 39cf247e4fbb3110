"""`feint ballots`."""

from pathlib import Path
from typing import Annotated

import typer

from feint.cli.ballot_options import (
    Candidates,
    Cells,
    Columns,
    Contest,
    EmptyRows,
    HeaderLine,
    Overvote,
    Undervote,
    Weight,
    load_ballots,
)
from feint.cli.output import JsonFlag, say, say_json, say_table


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="PrefLib, BLT, ABIF, CSV or .xlsx.")],
    column: Columns = None,
    cells: Cells = None,
    weight: Weight = None,
    header_line: HeaderLine = None,
    empty_rows: EmptyRows = None,
    candidates: Candidates = None,
    contest: Contest = None,
    overvote: Overvote = None,
    undervote: Undervote = None,
    as_json: JsonFlag = False,
) -> None:
    """Show how a ballot file is read.

    A voter's vote is her first preference. A blank ballot, or a tie in first place, abstains.

    Example: feint ballots examples/club.soi
    """
    ballots = load_ballots(
        file,
        columns=column,
        cells=cells,
        weight=weight,
        header_line=header_line,
        empty_rows=empty_rows,
        candidates=candidates,
        contest=contest,
        overvote=overvote,
        undervote=undervote,
    )
    assert ballots is not None
    if as_json:
        say_json(
            {
                "format": ballots.format,
                "ballots": len(ballots.votes),
                "abstained": ballots.abstained,
                "tally": ballots.tally,
                "notes": ballots.notes,
            }
        )
        return
    say(f"Format: {ballots.format}")
    say(f"Ballots: {len(ballots.votes):,}, of which {ballots.abstained:,} abstain")
    say()
    say_table(("Candidate", "First preferences"), ballots.tally.items())
