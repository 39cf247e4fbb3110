"""From a scenario file to the plan of an election."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from feint.crypto.groups import GROUPS
from feint.crypto.randomness import Stream
from feint.election.plan import Plan, plan_for
from feint.election.runner import election_of, seed_of
from feint.election.scenarios.electorate import Electorate, conducts_of, electorate_of
from feint.election.scenarios.faults import Faults
from feint.election.scenarios.schema import EACH, Scenario, at, validated
from feint.files.kinds import names_file
from feint.files.protocols import find_protocol, running
from feint.files.text import WINDOWS_1252, read_decoded
from feint.files.toml import parse_toml
from feint.sim.choices import Timetable
from feint.sim.errors import InputError, unknown
from feint.sim.protocol import DEFAULT_AUTHORITIES
from feint.sim.suites.symbolic import SymbolicSuite

MAX_BYTES = 1_000_000

_PATIENCE_IN_LATENCIES = 10


def read_scenario(
    path: Path,
    ballots: tuple[tuple[str, ...], Sequence[str | None]] | None,
    overrides: Mapping[str, Any],
) -> Plan:
    """The plan that a file describes, or an `InputError` with the file, the key and the cause.

    `ballots`, the candidates and each voter's vote, replaces `candidates` and `[voters]`.
    `overrides` are fields of `Plan` that replace the file's settings. Everything is checked
    against what results.
    """
    text, encoding = read_decoded(path, limit=MAX_BYTES)
    with at(str(path)):
        scenario = validated(parse_toml(text, 'protocol = "civitas"'))
        plan = _settings(scenario, path.parent, overrides)
        seed = seed_of(plan)
        stream = Stream(seed).child("scenario")
        electorate = (
            Electorate(*ballots) if ballots else electorate_of(scenario, path.parent, stream)
        )
        conducts = conducts_of(scenario, electorate, stream)
        plan = replace(plan, candidates=electorate.candidates, conducts=conducts)
        # Terms stand in for the keys, since only the parameters matter here.
        with running(plan.own, "cannot be set up"):
            election = election_of(plan, SymbolicSuite(), "terms", seed)
            faults = Faults(scenario.faults, plan.rules, election)
    notes = (*plan.notes, *electorate.notes)
    if encoding == WINDOWS_1252:
        notes += (f"{path} is read as {encoding}; if names look wrong, save it as UTF-8",)
    return replace(plan, deviations=faults.deviations, mishaps=tuple(faults.mishaps), notes=notes)


def _settings(scenario: Scenario, folder: Path, overrides: Mapping[str, Any]) -> Plan:
    """The plan as far as it does not depend on the voters. A file's path starts from the folder."""
    name = scenario.protocol
    found = find_protocol(folder / name if names_file(name) else name)
    protocol = found()
    for key in ("noise", "invalid_credentials"):
        if getattr(scenario, key) and not protocol.has_credentials:
            raise InputError(f"{key}: {protocol.name} has no credentials, so leave this out")
    if scenario.group is not None and scenario.group not in GROUPS:
        raise unknown("group", scenario.group, GROUPS)
    counts = dict(scenario.authorities)
    for kind in counts:
        if kind not in (EACH, *protocol.kinds):
            raise unknown(f"kind of authority in {protocol.name}", kind, (*protocol.kinds, EACH))
    keys = ("seed", "group", "threshold", "block_size", "duplicates")
    options = {key: value for key in keys if (value := getattr(scenario, key)) is not None}
    each = counts.pop(EACH, found.parameters.get("authorities", DEFAULT_AUTHORITIES))
    numbers = (
        dict.fromkeys(protocol.kinds, each) if isinstance(each, int) else dict(each)
    ) | counts
    if scenario.authorities:
        options["authorities"] = numbers
    plan = replace(plan_for(found, options | dict(overrides)), authorities=numbers)
    network, usual = scenario.network, plan.timetable
    least, most = network.latency_ms or plan.latency
    patience = network.patience_ms or max(usual.patience, _PATIENCE_IN_LATENCIES * most)
    fewest, most_noise = scenario.noise or plan.noise
    plan = replace(
        plan,
        noise=(fewest, most_noise),
        latency=(least, most),
        timetable=Timetable(network.deadline_ms or usual.period, patience),
    )
    return replace(plan, **overrides)
