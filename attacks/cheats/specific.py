"""Cheats that need to know what a step means."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from feint.attacks.cheats.tampering import invented
from feint.protocols.common.enrolment import OPEN
from feint.protocols.common.joint_key import KGEN2, KeyShare
from feint.protocols.lee.messages import Complaints
from feint.sim.board import Entry
from feint.sim.channels import Letter
from feint.sim.process import Party, Program, Wait
from feint.sim.shapes import parts_of, replaced
from feint.sim.values import Ciphertext, Data, PublicKey, Sort


def rogue_key(me: Party, letter: Letter) -> None:
    """Reveal another key share than the one committed to, with a valid proof."""
    secret = invented(me, letter, Sort.SCALAR)
    key, coins = me.suite.public_key(secret), me.coins("cheat", "pk", shared=True)
    proof = me.suite.prove_key(me.context(KGEN2, me.name), coins, key, secret)
    me.emit(letter._replace(body=KeyShare(key, proof)))


def copy_key(me: Party, letter: Letter) -> None:
    """Copy another teller's commitment, and then its key share and proof."""
    me.deviations = {**me.deviations, KGEN2.name: copy_post}
    copy_post(me, letter)


def copy_post(me: Party, letter: Letter) -> None:
    """Post what another party posted at this step, in place of one's own message."""
    _after_another(me, letter, lambda theirs: theirs)


def copy_credential(me: Party, letter: Letter) -> None:
    """Post another registrar's share for the first voter as one's own for the last."""

    def with_copy(theirs: Data) -> Data:
        if not (theirs.shares and letter.body.shares):
            return letter.body
        return replace(letter.body, shares=(*letter.body.shares[:-1], theirs.shares[0]))

    _after_another(me, letter, with_copy)


def replay_signature(me: Party, letter: Letter) -> None:
    """Post one's own ballot under the signature on someone else's."""
    _after_another(me, letter, lambda theirs: replace(letter.body, signature=theirs.signature))


def copy_in_transit(me: Party, letter: Letter) -> None:
    """Forward a ballot, an exact copy, and a re-encrypted copy under the original's proofs."""
    key, ballot = _election_key(me), letter.body

    def disguised(ciphertext: Ciphertext, purpose: str) -> Ciphertext:
        return me.suite.reencrypt(key, ciphertext, invented(me, letter, Sort.SCALAR, purpose))

    credential, vote = disguised(ballot.credential, "credential"), disguised(ballot.vote, "vote")
    for body in (ballot, ballot, replace(ballot, credential=credential, vote=vote)):
        me.emit(letter._replace(body=body))


def swap_ballot(me: Party, letter: Letter) -> None:
    """Exchange the last encrypted vote of a list for a vote for the first candidate."""
    paths = [path for path, shape, _ in parts_of(letter.body) if shape is Sort.CIPHERTEXT]
    if paths:
        vote = me.suite.constant(me.election.candidates[0])
        forged = me.suite.encrypt(_election_key(me), vote, invented(me, letter, Sort.SCALAR))
        letter = letter._replace(body=replaced(letter.body, paths[-1], forged))
    me.emit(letter)


def accuse_all(me: Party, letter: Letter) -> None:
    """Claim to have no valid share from any other teller."""
    others = tuple([teller for teller in me.election.named("teller") if teller != me.name])
    me.emit(letter._replace(body=Complaints(others)))


def _after_another(me: Party, letter: Letter, body_from: Callable[[Data], Data]) -> None:
    """Hold a post back until another party's is on the board, and send one made from that."""

    def foreign() -> Entry[Any] | None:
        return next((entry for entry in me.board.of(letter.step) if entry.author != me.name), None)

    def wait_and_post() -> Program[None]:
        while not (entry := foreign()):
            yield Wait(post=letter.step.name)
        me.emit(letter._replace(body=body_from(entry.body)))

    me.spawn(wait_and_post())


def _election_key(me: Party) -> PublicKey:
    return me.board.of(OPEN)[0].body.key
