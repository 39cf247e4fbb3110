"""The `feint` program: it gathers the commands and turns errors into exit codes."""

import atexit
import gc
import os
import pkgutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from feint.cli import commands, streams
from feint.cli.help import Command, Commands, help_texts
from feint.cli.output import Exit, complain, say
from feint.sim.errors import FeintError

_INTERRUPTED = 130
_CLOSED_PIPE = 141
_OBJECTS_BETWEEN_COLLECTIONS = 20_000

_HELP = """A laboratory for coercion-resistant voting.

`feint COMMAND --help` gives a command's options. `feint examples examples` writes the files that
their examples use. The folder docs/ is in Feint's source tree, and is not installed.

Example: feint run civitas --ballots examples/club.soi --out record
"""


def _say_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"feint {version('feint')}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_say_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Declare the options that stand before a command."""


def build(wanted: str | None = None) -> typer.Typer:
    """The application, with a command for each module of `commands`.

    If `wanted` names one of them, the others are not loaded.
    """
    app = typer.Typer(
        cls=Commands,
        context_settings={"help_option_names": ["-h", "--help"]},
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback(**help_texts(_HELP))(_program)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [wanted] if wanted in names else names:
        command = import_module(f"{commands.__name__}.{name}").command
        app.command(name, cls=Command, **help_texts(command.__doc__ or ""))(command)
    return app


def main() -> None:
    """Run the command line."""
    streams.prepare()
    try:
        with _rarer_cycle_collection():
            code = _run()
        sys.stdout.flush()
    except KeyboardInterrupt:
        code = _INTERRUPTED
    except BrokenPipeError:
        code = _CLOSED_PIPE
    except OSError as error:
        code, place = Exit.BAD_INPUT, f"{error.filename}: " if error.filename else ""
        with suppress(OSError):
            complain(f"error: {place}{error.strerror or error}")
    streams.discard_unwritable()
    sys.exit(code)


@contextmanager
def _rarer_cycle_collection() -> Iterator[None]:
    """Python's default searches the long lists of a tally again and again, and finds nothing."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _run() -> int | str | None:
    """The exit code. Python's own for an error is 1, which here means that the answer is no."""
    try:
        match sys.argv[1:]:
            case ["equiv", file, *flags] if flags in ([], ["--json"]) and _is_plain_path(file):
                return _equiv(Path(file), as_json=bool(flags))
            case words:
                build(words[0] if words else None)(prog_name="feint")
    except FeintError as error:
        complain(f"error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        complain("error: memory ran out; give a smaller input, or use fewer --workers")
        return Exit.UNDECIDED
    except SystemExit as stop:
        # Typer, too, answers a closed pipe with 1.
        return _CLOSED_PIPE if isinstance(stop.__context__, BrokenPipeError) else stop.code
    return Exit.DONE


def _is_plain_path(word: str) -> bool:
    """Whether Typer would take the word for a path, and have no objection to it."""
    return not word.startswith("-") and os.access(word, os.R_OK)


def _equiv(file: Path, as_json: bool) -> int:
    """Run `feint equiv` directly.

    To read any argument, Typer loads pydantic, which takes longer than most frames do to decide.
    """
    from feint.cli.commands.equiv import command

    # On its way out Python would search all the terms for cycles, several times over.
    atexit.register(gc.freeze)
    try:
        command(file, as_json)
    except typer.Exit as stop:
        return stop.exit_code
    return Exit.DONE
