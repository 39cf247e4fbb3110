"""Small elections, on terms or with real cryptography, and records rewritten by a key holder."""

import base64
import hashlib
import json
from dataclasses import replace

from feint.attacks.cheats import Crash, cheat_at
from feint.election.plan import Plan, voting_for
from feint.election.records.codec import from_json
from feint.election.records.lines import SEAL
from feint.election.records.parameters import read_election
from feint.election.runner import election_of, seed_of
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.board import signed_part
from feint.sim.choices import SeededChoices
from feint.sim.execution import audit, execute
from feint.sim.network import Network
from feint.sim.process import signing_coins
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.values import Sort

CANDIDATES = ("A", "B", "C")
SEED = 1


def plan_for(protocol, votes="AAB", **options):
    """A plan with two of each authority. A vote is a letter, `-` to abstain, or a conduct."""
    conducts = [
        vote if isinstance(vote, tuple) else voting_for(None if vote == "-" else vote)
        for vote in votes
    ]
    return replace(Plan(protocol, CANDIDATES, conducts, seed=SEED, authorities=2), **options)


def tally_of(votes):
    return {name: list(votes).count(name) for name in CANDIDATES}


def deviating(plan, party, step, how=None, **details):
    """The plan with one more deviation: `crash`, a cheat's name, a function, or the default."""
    if how == "crash":
        how = Crash()
    elif not callable(how):
        how = cheat_at(PROTOCOLS[plan.protocol].step(step), how, **details)
    own = {**plan.deviations.get(party, {}), step: how}
    return replace(plan, deviations={**plan.deviations, party: own})


def real_suite(plan):
    return ConcreteSuite(plan.group or default_group(), seed_of(plan))


def network_for(plan, suite=None, block=1, choices=None, **options):
    """An empty network for one block, on terms unless a suite is given."""
    suite, seed = suite or SymbolicSuite(), seed_of(plan)
    election = election_of(plan, suite, getattr(suite, "group_name", "terms"), seed)
    choices = choices or SeededChoices(
        seed, dict(enumerate(plan.conducts)), block, plan.timetable, plan.latency, plan.mishaps
    )
    return Network(election, suite, choices, block=block, timetable=plan.timetable, **options)


def play(plan, suite=None, block=1, programs=None, **options):
    """Run one block, and require that an audit of its board alone comes to the same."""
    protocol, network = PROTOCOLS[plan.protocol], network_for(plan, suite, block, **options)
    run = execute(protocol, network, deviations=plan.deviations, programs=programs)
    again = audit(protocol, network.election, network.suite, block, run.board.entries)
    assert (run.outcome is None) != (run.fault is None)
    if run.fault:
        assert again.fault.args == run.fault.args
    else:
        assert (again.outcome.tally, again.outcome.fates) == (run.outcome.tally, run.outcome.fates)
        assert [*map(str, again.outcome.tolerated)] == [*map(str, run.outcome.tolerated)]
    return run


def blamed(fault):
    return fault.author, fault.step


def entries_of(folder):
    """A record's entries before the seal, as JSON objects without their numbers and hashes."""
    lines = (folder / "board.jsonl").read_bytes().splitlines()[:-1]
    return [
        {key: item for key, item in json.loads(line).items() if key not in ("entry", "hash")}
        for line in lines
    ]


def signed(folder, entry):
    """The entry with its author's signature, in a record that was made with `SEED`."""
    election, _ = read_election(folder)
    suite, author = ConcreteSuite(election.group, seed_of(plan_for("civitas"))), entry["author"]
    step = SEAL if entry["step"] == "Seal" else PROTOCOLS[election.protocol].step(entry["step"])
    data = signed_part(election, entry["block"], step, author, from_json(entry["body"], step.body))
    signature = suite.sign(suite.fresh(Sort.SIGNING_KEY, signing_coins(author)), data)
    return entry | {"signatures": [base64.b64encode(signature).decode()]}


def rewrite(folder, entries):
    """Chain and seal other entries, as docs/protocols.md says and as a dishonest board could."""
    head, lines = hashlib.sha256((folder / "election.json").read_bytes()).digest(), []

    def append(entry):
        nonlocal head
        start = json.dumps({"entry": len(lines) + 1, **entry}, separators=(",", ":"))[:-1]
        head = hashlib.sha256(head + start.encode()).digest()
        lines.append(f'{start},"hash":"{head.hex()}"}}\n')

    for entry in entries:
        append(entry)
    seal = {"block": 0, "time": 0, "author": "board", "step": "Seal", "body": {"head": head.hex()}}
    append(signed(folder, seal))
    (folder / "board.jsonl").write_bytes("".join(lines).encode())
