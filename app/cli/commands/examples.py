"""`feint examples`."""

from pathlib import Path
from typing import Annotated

import typer

from feint.cli.output import JsonFlag, say, say_json


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the files are to go.")],
    as_json: JsonFlag = False,
) -> None:
    """Copy the example ballots, scenarios and protocols into a folder.

    DIR/gallery gets protocols from the literature, each with its claims. No file is overwritten.

    Example: feint examples my-examples
    """
    from feint.api.examples import examples

    written = [str(path) for path in examples(folder)]
    if as_json:
        say_json({"files": written})
    else:
        for path in written:
            say(path)
