"""Options that several commands have."""

import re
from pathlib import Path
from typing import Annotated, TypeAlias

import typer

from feint.cli.output import complain
from feint.sim.errors import InputError

Out: TypeAlias = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write. Nothing is overwritten.")
]
Seed: TypeAlias = Annotated[
    int | None,
    typer.Option(metavar="N", help="Makes the run repeatable, and its secrets guessable."),
]
Group: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="p256|modp2048", help="Default: p256 if that extra is installed."),
]
OwnProtocol: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="FILE.py", help="For a record of your own protocol: its file. It is run."),
]
Workers: TypeAlias = Annotated[
    int | None, typer.Option(metavar="N", help="Processes to use. Default: one for each core.")
]
Scheduler: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler instead."),
]
Noise: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="MIN..MAX", help="Civitas: the invalid ballots added to each block."),
]


def noise_range(noise: str | None) -> tuple[int, int] | None:
    """The two ends of `--noise`, if it was given."""
    if noise is None:
        return None
    if not (ends := re.fullmatch(r"([0-9]{1,12})\.\.([0-9]{1,12})", noise.strip())):
        raise InputError(
            f"--noise is {noise!r}; give a range such as 0..20, since a fixed number hides nothing"
        )
    return int(ends[1]), int(ends[2])


def note_slower_group(asked: str | None) -> None:
    """Say so if the slower group stands in for one that is missing or broken, and why."""
    from feint.crypto.errors import UnavailableError
    from feint.crypto.groups import load_group
    from feint.sim.suites.concrete import GROUPS, default_group

    if asked is not None:
        return
    try:
        load_group(GROUPS[0])
    except UnavailableError as error:
        complain(
            f"note: using the slower group {default_group()}, since {error}; "
            "the extra p256 adds the faster"
        )
