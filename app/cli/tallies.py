"""The parts of their output that `run` and `verify` share."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from feint.cli.output import complain, say, say_table

if TYPE_CHECKING:
    from feint.election.results import AuditResult, RunResult


def shared_keys(result: "RunResult | AuditResult") -> dict[str, object]:
    """The JSON keys of both commands."""
    keys: dict[str, object] = {
        "protocol": result.protocol,
        "group": result.group,
        "tally": result.tally,
        "fates": result.fates,
        "block_size": result.block_size,
        "blocks": result.blocks,
        "warnings": result.warnings,
    }
    return keys | ({"failure": asdict(result.failure)} if result.failure else {})


def warn(result: "RunResult | AuditResult") -> None:
    """Print the warnings."""
    for warning in result.warnings:
        complain(f"warning: {warning}")


def say_tally(result: "RunResult | AuditResult") -> None:
    """Print the tally, and what became of the ballots."""
    say_table(("Candidate", "Votes"), (result.tally or {}).items())
    say()
    fates = ", ".join(f"{count:,} {fate}" for fate, count in result.fates.items() if count)
    say(f"Ballots on the board: {fates or 'none'}.")
    if result.blocks > 1:
        size = result.block_size
        say(f"Tallied in {result.blocks:,} blocks of at most {size:,}; a voter hides in her block.")
