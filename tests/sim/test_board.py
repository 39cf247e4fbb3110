"""What the board admits, and how a round is read from it."""

from dataclasses import replace

import pytest

from feint.protocols.common.enrolment import CLOSE, SIGN_OFF
from feint.sim.board import ROLL, Post, Roll, signed_part
from feint.sim.channels import ANONYMOUS, NOBODY, Step
from feint.sim.election import Accusation
from feint.sim.process import Party
from feint.sim.values import Coins, Message, Sort
from support.elections import network_for, plan_for, real_suite

SAY = Step("Say", Message, "test", posted=True, repeats=True)
WHISPER = Step("Whisper", Message, "test", channel=ANONYMOUS, posted=True, repeats=True)
EMPTY = Message()


@pytest.fixture(params=["terms", "bytes"])
def network(request):
    plan = plan_for("civitas", block_size=1)
    return network_for(plan, real_suite(plan) if request.param == "bytes" else None)


def signed(network, step, author, body=EMPTY, key=None, block=1, election=None):
    data = signed_part(election or network.election, block, step, author, body)
    return Post(
        author, body, (network.suite.sign(key or Party(network, author).signing_key, data),)
    )


def admit(network, step, post):
    network.board.admit(step, post, len(network.board.entries) + 1, 0)


def refuse(network, step, post, reason):
    before = list(network.board.entries)
    with pytest.raises(Accusation, match=reason):
        admit(network, step, post)
    assert network.board.entries == before


def test_an_author_posts_once_unless_the_step_repeats(network):
    for step in (CLOSE, SAY, SAY):
        admit(network, step, signed(network, step, "supervisor"))
    refuse(network, CLOSE, signed(network, CLOSE, "supervisor"), "already posted")
    assert [entry.number for entry in network.board.of(SAY)] == [2, 3]
    assert network.board.find(SAY, "supervisor").number == 2


def test_a_signature_holds_for_one_election_block_step_and_author(network):
    good = signed(network, SAY, "teller-0")
    for post in (
        signed(network, SAY, "teller-0", election=replace(network.election, salt="other")),
        signed(network, SAY, "teller-0", block=2),
        signed(network, CLOSE, "teller-0"),
        replace(good, author="teller-1"),
        replace(good, signatures=()),
        replace(good, signatures=good.signatures * 2),
    ):
        refuse(network, SAY, post, "signature does not verify")
    admit(network, SAY, good)


def test_a_step_is_open_to_its_own_senders_and_its_own_form(network):
    refuse(network, CLOSE, signed(network, CLOSE, "teller-0"), "may not post")
    refuse(network, CLOSE, signed(network, CLOSE, "supervisor", Roll((), (), ())), "form")


def test_a_voter_can_post_only_once_she_is_on_the_roll(network):
    key = network.suite.fresh(Sort.SIGNING_KEY, Coins("voter-0", ("k",)))
    public, post = network.suite.verifying_key(key), signed(network, SAY, "voter-0", key=key)
    refuse(network, SAY, post, "may not post")
    ragged = Roll(("voter-0",), (public,), ())
    refuse(network, ROLL, signed(network, ROLL, "issuer", ragged), "two keys")
    roll = Roll(("voter-0", "teller-0"), (public, public), (public, public))
    admit(network, ROLL, signed(network, ROLL, "issuer", roll))
    admit(network, SAY, post)
    refuse(network, SAY, signed(network, SAY, "teller-0", key=key), "signature does not verify")


def test_an_anonymous_post_carries_no_name(network):
    refuse(network, WHISPER, signed(network, WHISPER, "teller-0"), "anonymous")
    admit(network, WHISPER, Post(NOBODY, EMPTY, ()))
    refuse(network, SAY, Post(NOBODY, EMPTY, ()), "may not post")


def test_a_round_must_follow_the_one_before(network):
    admit(network, SIGN_OFF, signed(network, SIGN_OFF, "registrar-0"))
    admit(network, CLOSE, signed(network, CLOSE, "supervisor"))
    reader = network.join(Party(network, "auditor"))

    def program():
        yield from reader.gather(CLOSE, ("supervisor",))
        yield from reader.gather(SIGN_OFF, ("registrar-0",))

    fault = network.start(reader, program()).fault
    assert (fault.author, fault.entry) == ("registrar-0", 1)
