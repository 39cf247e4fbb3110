"""Finding what a folder holds, and writing its page."""

import base64
import hashlib
import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup

from feint.api.check import REPLAYS, CheckResult
from feint.api.search import REPLAY_FILE, SearchResult
from feint.api.verify import verify
from feint.election.records import lines, parameters
from feint.election.results import AuditResult
from feint.files.json import read_document
from feint.files.protocols import Named, find_protocol
from feint.reports.attack import attack_part
from feint.reports.delta import delta_part
from feint.reports.election import election_part
from feint.reports.replacing import require_replaceable, write_page
from feint.reports.templating import templates
from feint.sim.errors import InputError
from feint.sim.progress import Progress

REPORT_FILE = "report.html"
_MOST_CHARTS = 30


def _replay_in(file: Path) -> dict[str, Any] | None:
    return attack_part(file) if os.path.isfile(file) else None


def _search_part(file: Path) -> dict[str, Any]:
    document = read_document(file, SearchResult)
    replay = _replay_in(file.with_name(REPLAY_FILE))
    return {"title": document.claim, "search": document, "replay": replay}


def _check_part(file: Path) -> dict[str, Any]:
    claims = read_document(file, CheckResult).claims
    named = [(at, claim.replay) for at, claim in enumerate(claims) if claim.replay][:_MOST_CHARTS]
    # A document cannot name a file outside its folder.
    replays = {at: _replay_in(file.parent / REPLAYS / Path(name).name) for at, name in named}
    return {"title": "Check of claims", "claims": claims, "replays": replays}


_PARTS: dict[str, Callable[[Path], dict[str, Any]]] = {
    "attack": attack_part,
    "search": _search_part,
    "check": _check_part,
    "delta": delta_part,
}
"""For each kind of document, how `KIND.json` becomes the data of the template `KIND.html`."""


class Written(NamedTuple):
    """A page, the kinds of thing that it shows, and the audit if a record is among them."""

    path: Path
    kinds: tuple[str, ...]
    audit: AuditResult | None


def report(
    folder: str | os.PathLike[str],
    *,
    protocol: "Named | None" = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Path:
    """Write `report.html` for whatever `--out` left in a folder, and return its path.

    A record is audited as `verify` does it, with the same options, and the page shows any failure.
    Raises `InputError` if the folder has nothing to report on, if a file in it is malformed, or if
    it has a `report.html` that is not as Feint wrote it.
    """
    return write_report(Path(folder), workers, scheduler, progress, protocol).path


def write_report(
    folder: Path,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
    protocol: "Named | None" = None,
) -> Written:
    """`report`, for a caller who also tells the user what the page shows."""
    if not os.path.isdir(folder):
        flaw = "this is a file" if os.path.exists(folder) else "no such folder"
        raise InputError(f"{folder}: {flaw}; name a folder that was given to --out")
    found = [kind for kind in _PARTS if os.path.isfile(folder / f"{kind}.json")]
    is_record = any(os.path.isfile(folder / name) for name in (parameters.NAME, lines.NAME))
    if not found and not is_record:
        names = ", ".join([parameters.NAME, *(f"{kind}.json" for kind in _PARTS)])
        raise InputError(f"{folder}: it has none of {names}; name a folder that was given to --out")
    require_replaceable(folder / REPORT_FILE)
    parts, audit = {kind: _PARTS[kind](folder / f"{kind}.json") for kind in found}, None
    if is_record:
        audit = verify(
            folder, protocol=protocol, workers=workers, scheduler=scheduler, progress=progress
        )
        given = None if protocol is None else find_protocol(protocol)
        parts = {"election": election_part(folder, audit, given), **parts}
    write_page(folder / REPORT_FILE, _rendered(parts))
    return Written(folder / REPORT_FILE, tuple(parts), audit)


def _rendered(parts: dict[str, dict[str, Any]]) -> str:
    """The page. Its policy lets a browser run its one script, and load nothing at all."""
    assets = {name: _asset(f"page.{name}") for name in ("css", "js")}
    hashes = {
        name: base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        for name, text in assets.items()
    }
    articles = [Markup(templates().get_template(f"{k}.html").render(p)) for k, p in parts.items()]
    title = " · ".join(part["title"] for part in parts.values())
    page = templates().get_template("page.html")
    return page.render(title=title, articles=articles, assets=assets, hashes=hashes)


def _asset(name: str) -> Markup:
    return Markup(files("feint.reports.templates").joinpath(name).read_text(encoding="utf-8"))
