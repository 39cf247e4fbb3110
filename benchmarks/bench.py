"""Measure Feint, by default against its targets. docs/performance.md gives the method."""

import argparse
import sys
from pathlib import Path

from feint import FeintError
from feint.crypto.groups import GROUPS, petlib_fault
from feint.protocols.catalogue import PROTOCOLS


def positive(text: str) -> int:
    """A count."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parser() -> argparse.ArgumentParser:
    """The commands. Each one's options are the arguments of the function of its name."""
    top = argparse.ArgumentParser(description=__doc__)
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, **counts: int) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        for option, default in counts.items():
            flag = f"--{option.replace('_', '-')}"
            sub.add_argument(flag, type=positive, default=default, help=f"default: {default}")
        return sub

    sizes = {"rows": 10_000, "voters": 2000, "many": 12_000, "peer_rows": 30, "repeats": 1}
    targets = command("targets", "the tables of targets", **sizes)
    targets.add_argument("--groups", nargs="+", choices=GROUPS, default=list(GROUPS))
    scaling = command("scaling", "the time for N voters and for 10 N", voters=100)
    scaling.add_argument("--protocols", nargs="+", choices=PROTOCOLS, default=list(PROTOCOLS))
    command("memory", "Civitas's memory for N voters and for 10 N", voters=250, workers=2)
    command("throughput", "two workers against two runs side by side", voters=2000)
    cities = command("cities", "Dublin North under lee, Burlington under civitas", workers=2)
    cities.add_argument("source", type=Path, help="the folder that holds PrefLib's two files")
    return top


def main() -> None:
    """Run one command."""
    options = vars(parser().parse_args(sys.argv[1:] or ["targets"]))
    if options["command"] == "targets" and options["many"] <= options["voters"]:
        sys.exit("error: --many must be more than --voters")
    if petlib_fault():
        sys.exit("M is measured with petlib: install Feint with its extra `p256`")
    import growth
    import targets

    name = options.pop("command")
    try:
        (targets.report if name == "targets" else getattr(growth, name))(**options)
    except FeintError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
