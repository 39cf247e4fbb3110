"""The key issuer, and the opening and closing of the polls.

(Keys)    issuer → holder      its private keys, untappably
(Roll)    issuer → board       everyone's public keys
(Open)    supervisor → board   the election key: the set-up is frozen, and voters may begin
(Close)   supervisor → board   the voting phase is over
(SignOff) authority → board    it served until the close

The paper has no (SignOff). Without it an authority that only answers voters could fail unseen,
and the count of the few ballots cast before that would pass for the result.
"""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from feint.sim.board import ROLL, Board, Entry, Roll
from feint.sim.channels import NOBODY, UNTAPPABLE, Step
from feint.sim.election import ISSUER, SUPERVISOR, Accusation
from feint.sim.process import Party, Program
from feint.sim.values import Message, PublicKey, Scalar, SigningKey, Sort


@dataclass(frozen=True)
class Keys(Message):
    """The paper's k: one key for signing, and one for which proofs are designated."""

    signing: SigningKey
    designated: Scalar


@dataclass(frozen=True)
class Opening(Message):
    """The key under which votes are encrypted."""

    key: PublicKey


KEYS = Step("Keys", Keys, "setup", (ISSUER,), UNTAPPABLE, to=("voter", "randomizer"))
OPEN = Step("Open", Opening, "setup", (SUPERVISOR,), posted=True)
CLOSE = Step("Close", Message, "voting", (SUPERVISOR,), posted=True)
SIGN_OFF = Step("SignOff", Message, "voting", ("registrar", "administrator", "prc"), posted=True)


def issuer(me: Party, holders: tuple[str, ...]) -> Program[None]:
    """Give each holder its keys, and post the roll."""
    verifying, designated = [], []
    for holder in holders:
        keys = Keys(me.fresh(Sort.SIGNING_KEY, "sk", holder), me.fresh(Sort.SCALAR, "k", holder))
        me.send(holder, KEYS, keys)
        verifying.append(me.suite.verifying_key(keys.signing))
        designated.append(me.suite.public_key(keys.designated))
    me.post(ROLL, Roll(holders, tuple(verifying), tuple(designated)))
    yield from ()


def enrol(me: Party) -> Program[tuple[Keys, PublicKey]]:
    """Take one's keys and wait for the opening. Return them, with the election key."""
    keys = yield from me.receive(KEYS, ISSUER)
    me.signing_key = keys.signing
    opening = yield from me.read(OPEN, SUPERVISOR)
    return keys, opening.body.key


def election_key(me: Party) -> Program[PublicKey]:
    """Wait for the opening, and give the key that it announces."""
    entry = yield from me.read(OPEN, SUPERVISOR)
    if not me.suite.is_sort(Sort.PUBLIC_KEY, entry.body.key):
        raise entry.fault("this is no key")
    return entry.body.key


def check_roll(me: Party, kinds: tuple[str, ...] = ("voter",)) -> Program[None]:
    """The roll lists, kind by kind, exactly one holder for each voter of the block.

    It does not wait its turn among the rounds.
    """
    entry = yield from me.read(ROLL, ISSUER)
    # A record may claim millions of voters, so their names are made only as far as they match.
    due = (f"{kind}-{number}" for kind in kinds for number in me.election.numbers_in(me.block))
    if any(listed != name for listed, name in zip_longest(entry.body.holders, due)):
        raise entry.fault("the roll does not list exactly the voters of this block")


def polls(me: Party, key: PublicKey, setup: tuple[Step[Any], ...] = (ROLL,)) -> Program[None]:
    """The supervisor opens the polls with the key that the set-up gave, and later closes them.

    `setup` are the steps that take no turn among the rounds, but must precede the opening.
    """
    if me.name == SUPERVISOR:
        me.post(OPEN, Opening(key))

    def objection(entry: Entry[Opening]) -> str | None:
        for step in setup:
            if me.board.of(step)[0].number > entry.number:
                return f"the polls were opened before ({step.name})"
        return None if me.suite.equal(entry.body.key, key) else "this is not the tellers' key"

    yield from me.gather(OPEN, (SUPERVISOR,), objection)
    if me.name == SUPERVISOR:
        yield from me.sleep_until(me.now + me.network.timetable.period)
        me.post(CLOSE, Message())
    yield from me.gather(CLOSE, (SUPERVISOR,))


def late_ballots(board: Board, step: Step[Any]) -> tuple[Accusation, ...]:
    """A warning if ballots stand after the close. It names nobody.

    An early close, a slow network, a late voter and a stranger who replays her post all look alike.
    """
    close = board.of(CLOSE)[0]
    late = sum(entry.number > close.number for entry in board.of(step))
    reason = f"{late:,} ballot(s) were posted after (Close), and are not counted"
    return (Accusation(NOBODY, step.name, reason),) if late else ()


def check_sign_off(me: Party, authority: str) -> Program[None]:
    """An authority has signed off since the close. It does not wait its turn among the rounds."""
    entry = yield from me.read(SIGN_OFF, authority)
    if entry.number < me.board.of(CLOSE)[0].number:
        raise entry.fault("it signed off before the polls closed")
