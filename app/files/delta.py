"""δ as JSON: what `--json` prints, and `delta.json`, from which a report is made."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any, NotRequired

from typing_extensions import TypedDict

from feint.attacks.delta.advantage import Delta
from feint.attacks.delta.curves import Curves, Point, Share, delta_curves, grid, point_at
from feint.attacks.delta.parameters import CIVITAS, Parameters
from feint.attacks.delta.simulation import DeltaEstimate
from feint.attacks.delta.target import DeltaTarget
from feint.files.json import write_document

DELTA_FILE = "delta.json"


class _Coercion(TypedDict):
    description: str
    demanded: str
    wanted: str
    delta: Share
    exact: str | None


class _Target(TypedDict):
    delta: Share
    reachable: bool
    options: list[Point]
    limit: Point


class Summary(Point):
    """δ at the parameters that were asked for."""

    wanted: str
    demanded: str
    exact: str | None
    protocol: str
    crowd: int
    strategies: list[_Coercion]
    table: NotRequired[list[Point]]
    target: NotRequired[_Target]
    simulation: NotRequired[DeltaEstimate]


class _Inputs(TypedDict):
    choices: list[str]
    p: list[Share]
    invalid_rate: Share


class DeltaDocument(TypedDict):
    """`delta.json`."""

    inputs: _Inputs
    result: Summary
    curves: Curves


def summary_of(
    result: Delta, target: DeltaTarget | None = None, simulation: DeltaEstimate | None = None
) -> dict[str, Any]:
    """A `Summary`, ready for JSON."""
    setting = result.setting
    strategies = [
        asdict(strategy) | {"exact": None if strategy.exact is None else str(strategy.exact)}
        for strategy in result.strategies
    ]
    data: dict[str, Any] = {
        **{key: strategies[0][key] for key in ("delta", "wanted", "demanded", "exact")},
        "protocol": setting.protocol,
        **point_at(setting, result.delta),
        "crowd": setting.crowd,
        "strategies": strategies,
    }
    if setting.protocol == CIVITAS:
        data["table"] = grid(setting)
    if target:
        options = [point_at(*option) for option in target.options]
        data["target"] = _Target(
            delta=target.target,
            reachable=bool(options),
            options=options,
            limit=point_at(*target.limit),
        )
    if simulation:
        data["simulation"] = asdict(simulation)
    return data


def write_delta(folder: str | os.PathLike[str], setting: Parameters, result: object) -> Path:
    """Write a summary with its inputs and curves to `delta.json`, which must not exist."""
    inputs = asdict(setting) | {
        "p": [float(share) for share in setting.p],
        "invalid_rate": float(setting.invalid_rate),
    }
    document = {"inputs": inputs, "result": result, "curves": delta_curves(setting)}
    return write_document(Path(folder, DELTA_FILE), document, DeltaDocument)
