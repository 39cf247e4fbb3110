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
    typer.Option(
        metavar="NAME",
        help="p256, secp256k1 or modp2048. Default: p256 with that extra, else secp256k1.",
    ),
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
    """Say so if petlib is broken, or if `p256` is asked for and must do without it."""
    from feint.crypto.groups.trial import ABSENT, petlib_fault

    fault = petlib_fault() if asked in (None, "p256") else None
    if fault and asked:
        complain(f"note: p256 is several times slower here, since {fault}")
    elif fault and fault != ABSENT:
        complain(f"note: using the group secp256k1, since {fault}")
