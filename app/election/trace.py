"""A planned election, message by message, in the paper's notation."""

from collections.abc import Iterator

from feint.election.block import execute_block, job_for
from feint.election.plan import Plan
from feint.election.runner import election_of, group_of, seed_of
from feint.files.protocols import running
from feint.sim.errors import InputError
from feint.sim.notation import Notation, party
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite
from feint.sim.trace import TIMER, Event, Trace

MAX_VOTERS = 25
MAX_BALLOTS = 50

_LONGEST_TEXT = 600


def trace_plan(plan: Plan) -> list[str]:
    """Run the plan with real cryptography and on terms at once, and describe every delivery.

    A plan with a seed gives the very run that `run_plan` gives. Each abbreviation is defined under
    the first message that uses it. A plan too large to read raises `InputError`.
    """
    seed, group = seed_of(plan), group_of(plan)
    own = plan.rules.primitives
    suite = TwinSuite(ConcreteSuite.having(*own)(group, seed), SymbolicSuite.having(*own)())
    election = election_of(plan, suite, group, seed)
    _require_readable(plan, len(election.blocks))
    traces, fault = [], None
    for block in election.blocks:
        traces.append(Trace())
        with running(plan.own):
            fault = execute_block(job_for(plan, election, seed, block), suite, traces[-1]).fault
        if fault:
            break

    notation = Notation(suite.symbolic)
    notation.abbreviate(event.body for trace in traces for event in trace.events)
    defined: set[str] = set()
    lines = []
    for block, trace in enumerate(traces, 1):
        if len(election.blocks) > 1:
            lines.append(f"Block {block}")
        for event in trace.events:
            if event.step != TIMER:
                lines += _described(event, notation, defined)
    if fault:
        lines.append(f"Halted by {fault}")
    differing = (
        f"{len(suite.disagreements):,} disagree" if suite.disagreements else "no disagreement"
    )
    lines.append(f"{suite.tests:,} tests on real values and on terms: {differing}.")
    lines += [f"    {found}"[:_LONGEST_TEXT] for found in suite.disagreements]
    return [*lines, ""]


def _require_readable(plan: Plan, blocks: int) -> None:
    voters = len(plan.conducts)
    if voters > MAX_VOTERS:
        size = f"{voters:,} voters"
    elif (ballots := sum(map(len, plan.conducts)) + blocks * plan.noise[1]) > MAX_BALLOTS:
        size = f"up to {ballots:,} ballots"
    else:
        return
    raise InputError(
        f"--trace prints every message, so it takes at most {MAX_VOTERS} voters and "
        f"{MAX_BALLOTS} ballots, and this election has {size}: use fewer, or leave out --trace"
    )


def _described(event: Event, notation: Notation, defined: set[str]) -> Iterator[str]:
    remarks = [
        *(() if event.channel.tapped else ("untappable",)),
        *(() if event.channel.named else ("anonymous",)),
    ]
    yield (
        f"({event.step}) {party(event.sender)} → {party(event.receiver)} : "
        f"{notation.show(event.body, _LONGEST_TEXT)}"
        + (f"  [{', '.join(remarks)}]" if remarks else "")
    )
    for label, text in notation.definitions(event.body, _LONGEST_TEXT).items():
        if label not in defined:
            defined.add(label)
            yield f"    {label} = {text}"
