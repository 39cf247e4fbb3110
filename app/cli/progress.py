"""Progress on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from feint.sim.progress import Progress

# One step, such as a mix of a city's ballots, can take minutes.
_MEMORY_SECONDS = 3600


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """A bar with an estimate of the time left, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
    )
    bar = progress.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=_MEMORY_SECONDS,
    )
    with bar:
        stage = "starting"
        task = bar.add_task(stage, total=None)

        def update(what: str, done: int, total: int) -> None:
            nonlocal stage
            if what != stage:
                # The speed of one stage says nothing about the next.
                stage = what
                bar.reset(task, description=what, completed=done, total=total)
            bar.update(task, completed=done, total=total)

        yield update
