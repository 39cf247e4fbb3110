"""`feint equiv`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from feint.cli.output import Exit, JsonFlag, complain, say, say_json
from feint.symbolic.equivalence.frames import Verdict

_EXITS = {Verdict.EQUIVALENT: Exit.DONE, Verdict.DISTINGUISHABLE: Exit.NO}
_SECRETS_NAMED = 10


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FRAMES.toml", help="Two lists of messages, and the secrets.")
    ],
    as_json: JsonFlag = False,
) -> None:
    """Decide whether an observer can tell two lists of messages apart.

    Exits with 0 if they are statically equivalent, 1 if a test distinguishes them, and 3 if
    they are outside the decided fragment. docs/symbolic.md describes the file.

    Example: feint equiv examples/receipt.frames.toml
    """
    from feint.api.equiv import equiv

    result = equiv(file)
    if unused := result.unused_secrets:
        names = ", ".join(unused[:_SECRETS_NAMED]) + (", …" if unused[_SECRETS_NAMED:] else "")
        complain(f"warning: {file}: secret, but in neither frame: {names}")
    if as_json:
        keys = ("verdict", "test", "holds_in", "reason", "undecided")
        say_json({key: value for key in keys if (value := asdict(result)[key]) is not None})
    elif result.test:
        say(f"distinguishable: this test holds in the {result.holds_in} frame only")
        say(f"  {result.test[0]} = {result.test[1]}")
        say("x1, x2, … are the messages, and _1, _2, … are the observer's own nonces.")
    elif result.reason:
        say(f"undecided: no test was found that tells the frames apart, but {result.reason}")
    else:
        say("equivalent: no test tells the frames apart")
    raise typer.Exit(_EXITS.get(result.verdict, Exit.UNDECIDED))
