"""The report of δ: its curves, and its table by block size and noise."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from feint.attacks.delta.curves import Point
from feint.files.delta import DeltaDocument
from feint.files.json import read_document
from feint.reports.charts import curve

_AXES: dict[str, tuple[str, str, Callable[[Point], int]]] = {
    "voters": ("δ against voters", "honest voters", lambda point: point["voters"]),
    "block_size": ("δ against block size", "voters in a block", lambda p: p["block_size"] or 0),
    "noise": ("δ against noise", "most noise ballots in a block", lambda point: point["noise"][1]),
}


def delta_part(file: Path) -> dict[str, Any]:
    """What the template shows."""
    document = read_document(file, DeltaDocument)
    result, inputs, curves = document["result"], document["inputs"], []
    lines = cast(dict[str, list[Point]], document["curves"])
    for name, (title, axis, place) in _AXES.items():
        if points := [(place(point), point["delta"]) for point in lines[name]]:
            drawing = curve(title, axis, points, own=(place(result), result["delta"]))
            curves.append({"name": name, "axis": axis, "points": points, "drawing": drawing})
    grid = {
        (point["block_size"] or 0, tuple(point["noise"])): point["delta"] for point in lines["grid"]
    }
    return {
        "title": f"δ = {result['delta']:.4g}",
        "result": {"target": None, "simulation": None, **result},
        "inputs": inputs,
        "shares": list(zip(inputs["choices"], inputs["p"], strict=False)),
        "curves": curves,
        "grid": grid,
        "sizes": sorted({size for size, _ in grid}),
        "noises": list(dict.fromkeys(noise for _, noise in grid)),
    }
