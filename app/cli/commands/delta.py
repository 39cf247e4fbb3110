"""`feint delta`."""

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
from feint.cli.options import Noise, Out, noise_range
from feint.cli.output import Exit, JsonFlag, complain, say_json
from feint.files.output import check_free
from feint.sim.errors import InputError


def command(
    voters: Annotated[
        int | None,
        typer.Option(metavar="N", help="The honest voters. Default: as many as in --ballots."),
    ] = None,
    p: Annotated[
        str | None,
        typer.Option(
            "--p", metavar="P0,P1,...", help="The chance of abstaining, then of each candidate."
        ),
    ] = None,
    ballots: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the chances from a ballot file.")
    ] = None,
    protocol: Annotated[
        str, typer.Option(metavar="ideal|civitas", help="Civitas shows more than the result.")
    ] = "ideal",
    no_abstention: Annotated[
        bool, typer.Option("--no-abstention", help="The coercer may not demand abstention.")
    ] = False,
    block_size: Annotated[
        int | None,
        typer.Option(metavar="N", help="Civitas: the most voters in a block. Default: as in run."),
    ] = None,
    noise: Noise = None,
    invalid_rate: Annotated[
        str | None,
        typer.Option(metavar="P", help="Civitas: the chance that a voter adds an invalid ballot."),
    ] = None,
    target: Annotated[
        float | None,
        typer.Option(
            metavar="DELTA", help="Find what brings delta down to this; exit 1 if nothing."
        ),
    ] = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Also estimate delta from executed elections.")
    ] = False,
    runs: Annotated[
        int | None, typer.Option(metavar="N", help="How many to execute. Default: 400.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Makes them repeatable.")] = None,
    out: Out = None,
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
    """Measure how much coercion remains.

    Delta is the coercer's best advantage in telling a voter who obeys from one who resists: 0 if
    he learns nothing, 1 if he always knows.

    Example: feint delta --voters 99 --p 0.3,0.35,0.35 --protocol civitas --noise 0..20
    """
    from feint.api import delta
    from feint.attacks.delta.simulation import DEFAULT_RUNS
    from feint.cli.advantages import say_delta
    from feint.cli.progress import progress_bar
    from feint.files.delta import DELTA_FILE, summary_of, write_delta

    if (ballots is None) == (p is None):
        raise InputError("give either --voters N --p P0,P1,... or --ballots FILE")
    if (runs, seed) != (None, None) and not simulate:
        raise InputError(f"{'--seed' if runs is None else '--runs'} needs --simulate")
    read = load_ballots(
        ballots,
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
    if out:
        check_free(out, DELTA_FILE)
    result = delta.measure_delta(
        read or (p or "").split(","),
        voters,
        protocol=protocol,
        abstention=not no_abstention,
        block_size=block_size,
        noise=noise_range(noise),
        invalid_rate=invalid_rate,
    )
    needed = None if target is None else delta.delta_target(result.setting, target)
    estimate = None
    if simulate:
        with progress_bar() as progress:
            count = DEFAULT_RUNS if runs is None else runs
            estimate = delta.simulate_delta(result, runs=count, seed=seed, progress=progress)
    summary = summary_of(result, needed, estimate)
    if out:
        complain(f"wrote {write_delta(out, result.setting, summary)}")
    if as_json:
        say_json(summary)
    else:
        say_delta(result, summary.get("table", ()), needed, estimate)
    if needed and not needed.options:
        raise typer.Exit(Exit.NO)
