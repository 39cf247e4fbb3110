"""The lowest versions that pyproject.toml admits. As a script, it prints them for pip."""

import re
import tomllib
from pathlib import Path

_BOUND = re.compile(r"([\w.-]+(?:\[[\w,-]+\])?)>=([\w.]+)(?:,.*)?")


def lowest_versions():
    """By requirement: to build, to run, and for each extra. Only `dev` may leave one open."""
    settings = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
    extras = settings["project"]["optional-dependencies"]
    wanted = [*settings["build-system"]["requires"], *settings["project"]["dependencies"]]
    wanted += filter(_BOUND.fullmatch, extras.pop("dev"))
    wanted += [requirement for extra in extras.values() for requirement in extra]
    if unbounded := [each for each in wanted if not _BOUND.fullmatch(each)]:
        raise ValueError(f"write these in pyproject.toml as NAME>=VERSION: {unbounded}")
    return dict(_BOUND.fullmatch(each).groups() for each in wanted)


if __name__ == "__main__":
    for requirement, version in lowest_versions().items():
        print(f"{requirement}=={version}")
