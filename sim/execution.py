"""Running one block of an election, and auditing one from its entries alone."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from feint.sim.board import ROLL, Board, Entry, Post
from feint.sim.choices import ExplicitChoices
from feint.sim.election import AUDITOR, BOARD, Accusation, Election, Outcome
from feint.sim.network import Network, Thread
from feint.sim.primitives import Suite
from feint.sim.process import Deviation, Party, Program, Role, Wait
from feint.sim.protocol import Protocol
from feint.sim.values import Data

_ENTRIES_AHEAD = 16_384


@dataclass(frozen=True)
class Run:
    """A finished run of one block."""

    board: Board
    outcome: Outcome | None
    """None if the election halted."""
    fault: Accusation | None
    """Why it halted."""
    complaints: Mapping[str, Accusation]
    """Every party that gave up, or still waits for someone, and why."""
    alerts: tuple[Accusation, ...] = ()
    """The auditor's warnings that stand even if the election halted. An outcome has them too."""


def execute(
    protocol: Protocol,
    network: Network,
    *,
    programs: Mapping[str, Role] | None = None,
    deviations: Mapping[str, Mapping[str, Deviation]] | None = None,
    parties: Mapping[str, Callable[[Network], Party]] | None = None,
) -> Run:
    """Run every role until nothing more can happen.

    `programs` replaces or adds roles, `deviations` alters single steps of a party, and `parties`
    makes the handles of those parties that need more than a plain one. All are keyed by address.
    """
    if protocol.checks_shapes:
        network.checked = frozenset(protocol.steps)
    threads = play(
        network,
        {
            **protocol.roles(network.election, network.block),
            AUDITOR: protocol.audit,
            **(programs or {}),
        },
        deviations,
        parties,
    )
    complaints = {name: fault for name, thread in threads.items() if (fault := thread.complaint())}
    return _finished(protocol, network, threads[AUDITOR], complaints)


def play(
    network: Network,
    roles: Mapping[str, Role],
    deviations: Mapping[str, Mapping[str, Deviation]] | None = None,
    parties: Mapping[str, Callable[[Network], Party]] | None = None,
) -> dict[str, Thread]:
    """Run the board and these roles alone, as `execute` does, and give their threads."""
    roles = {BOARD: _keep_board, **roles}
    for address in roles:
        make = parties.get(address) if parties else None
        party = network.join(make(network) if make else Party(network, address))
        if deviations and address in deviations:
            party.deviations = deviations[address]
    threads = network.begin(roles)
    del roles  # It has an entry for each voter.
    network.run()
    return threads


def audit(
    protocol: Protocol,
    election: Election,
    suite: Suite,
    block: int,
    entries: Iterable[Entry[Any]],
    readings: Callable[[Data], Iterable[Data]] = lambda body: (),
    ahead: bool = False,
) -> Run:
    """Admit entries to an empty board and audit it. The fault, if any, is the earliest.

    The iterator may raise an `Accusation`, for an entry that cannot be read. `readings` gives
    what else a stored body may stand for: the one that its author signed is admitted. With
    `ahead`, signatures are checked many at a time, which pays if the suite has workers.
    """
    network = Network(election, suite, ExplicitChoices({}), block=block)
    refused = None
    try:
        for entry in _checked_ahead(network.board, entries) if ahead else entries:
            _admit(network.board, entry, readings)
    except Accusation as fault:
        refused = fault
    auditor = network.join(Party(network, AUDITOR))
    thread = network.start(auditor, protocol.audit(auditor))
    if refused and not (thread.fault and thread.fault.entry):
        return Run(network.board, None, refused, {}, auditor.alerts)
    return _finished(protocol, network, thread, {})


def _checked_ahead(board: Board, entries: Iterable[Entry[Any]]) -> Iterator[Entry[Any]]:
    """The same entries and the same fault. A batch ends at the roll, which has the later keys."""
    batch: list[Entry[Any]] = []
    unreadable = None
    try:
        for entry in entries:
            batch.append(entry)
            if entry.step is ROLL or len(batch) == _ENTRIES_AHEAD:
                board.check_ahead(batch)
                yield from batch
                batch = []
    except Accusation as fault:
        unreadable = fault
    board.check_ahead(batch)
    yield from batch
    if unreadable:
        raise unreadable


def _admit(board: Board, entry: Entry[Any], readings: Callable[[Data], Iterable[Data]]) -> None:
    def admit(body: Data) -> None:
        post = Post(entry.author, body, entry.signatures)
        board.admit(entry.step, post, entry.number, entry.time)

    try:
        admit(entry.body)
    except Accusation:
        for body in readings(entry.body):
            with suppress(Accusation):
                return admit(body)
        raise


def _finished(
    protocol: Protocol, network: Network, auditor: Thread, complaints: Mapping[str, Accusation]
) -> Run:
    outcome, alerts = auditor.result, network.parties[AUDITOR].alerts
    if outcome and (remarks := (*alerts, *protocol.remarks(network.board))):
        outcome = replace(outcome, tolerated=(*outcome.tolerated, *remarks))
    return Run(network.board, outcome, auditor.complaint(), complaints, alerts)


def _keep_board(me: Party) -> Program[None]:
    """The board's own process: append what is admissible, and wake the readers."""
    board, network, wait = me.board, me.network, Wait(mail=True)
    while True:
        while letter := me.take():
            if letter.step.posted:
                try:
                    board.admit(letter.step, letter.body, len(board.entries) + 1, network.now)
                except Accusation:
                    continue
                network.announce(letter.step.name)
        yield wait
