"""What a stranger does with copies of public messages harms no voter and accuses no authority."""

from dataclasses import replace

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.protocols.common.enrolment import CLOSE
from feint.protocols.okamoto.messages import P1
from feint.sim.board import Post
from feint.sim.channels import Letter
from feint.sim.trace import Trace
from support.elections import deviating, plan_for, play, tally_of


def bystander(me):
    yield from ()


@pytest.mark.parametrize("protocol", ["lee", "lee-extended", "okamoto-a", "okamoto-b"])
def test_a_post_injected_after_the_close_is_held_against_nobody(protocol):
    step = PROTOCOLS[protocol].step("P3")

    def replay(me):
        yield from me.read(CLOSE, "supervisor")
        entry = me.board.of(step)[0]
        post = Post(entry.author, entry.body, entry.signatures)
        me.transmit(Letter(me.address, "board", step, post))

    outcome = play(plan_for(protocol, "AB"), programs={"stranger": replay}).outcome
    assert outcome.tally == tally_of("AB")
    assert [(warning.author, warning.step) for warning in outcome.tolerated] == [("", "P3")]


def overtaken(name):
    """Voter 1's (P1) is preceded by a stranger's copy under this name."""

    def deviation(me, letter):
        me.network.parties["stranger"].send(letter.receiver, P1, replace(letter.body, voter=name))

        def later():
            yield from me.sleep_until(me.now + 100)
            me.emit(letter)

        me.spawn(later())

    return deviation


@pytest.mark.parametrize("protocol", ["okamoto-a", "okamoto-b"])
def test_the_blind_signature_goes_to_the_voter_whoever_delivered_her_application(protocol):
    plan = deviating(plan_for(protocol, "AB"), "voter-1", "P1", overtaken("voter-1"))
    run = play(plan, programs={"stranger": bystander})
    assert run.outcome.tally == tally_of("AB")
    assert "voter-1" not in run.complaints


@pytest.mark.parametrize("name", ["voter-0", "voter-9"])
def test_changing_the_name_outside_the_seal_gains_no_signature(name):
    trace = Trace()
    plan = deviating(plan_for("okamoto-a", "-B"), "voter-1", "P1", overtaken(name))
    run = play(plan, programs={"stranger": bystander}, trace=trace)
    assert run.outcome.tally == tally_of("B")
    assert [event.receiver for event in trace.events if event.step == "P2"] == ["voter-1"]
