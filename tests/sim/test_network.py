"""Channels, taps, time and the waiting of programs."""

import weakref

import pytest

from feint.sim.board import ROLL, Roll
from feint.sim.channels import (
    ANONYMOUS,
    NOBODY,
    PUBLIC,
    UNTAPPABLE,
    UNTAPPABLE_ANONYMOUS,
    Letter,
    Step,
)
from feint.sim.choices import ExplicitChoices, Mishap
from feint.sim.process import Party
from feint.sim.trace import Trace
from feint.sim.values import Message
from support.elections import network_for, plan_for

CHANNELS = [PUBLIC, ANONYMOUS, UNTAPPABLE, UNTAPPABLE_ANONYMOUS]
PING = Step("Ping", Message, "test")


def numbered(number):
    return Roll((str(number),), (), ())


def joined(*names, choices=None, trace=None, channels=None, **options):
    plan = plan_for("civitas", **options)
    network = network_for(plan, choices=choices, trace=trace, channels=channels)
    return network, *[network.join(Party(network, name)) for name in names]


def inbox(party):
    return list(iter(party.take, None))


def arrival_order(step, **options):
    network, sender, receiver = joined("voter-0", "box-0", **options)
    for number in range(30):
        sender.send("box-0", step, numbered(number))
    network.run()
    return [int(letter.body.holders[0]) for letter in inbox(receiver)]


@pytest.mark.parametrize("channel", CHANNELS)
def test_only_anonymous_channels_reorder(channel):
    order = arrival_order(Step("Say", Roll, "test", channel=channel))
    assert sorted(order) == list(range(30))
    assert (order == sorted(order)) == (channel in (PUBLIC, UNTAPPABLE))


def test_a_steps_channel_can_be_replaced():
    step = Step("Say", Roll, "test", channel=ANONYMOUS)
    assert arrival_order(step, channels={"Say": PUBLIC}) == list(range(30))


@pytest.mark.parametrize(
    ("channel", "receiver_sees", "tap_sees"),
    [
        (PUBLIC, ["voter-0"], ["voter-0"]),
        (ANONYMOUS, [NOBODY], [NOBODY]),
        (UNTAPPABLE, ["voter-0"], []),
        (UNTAPPABLE_ANONYMOUS, [NOBODY], []),
    ],
)
def test_who_sees_the_content_and_the_sender(channel, receiver_sees, tap_sees):
    trace = Trace()
    network, sender, receiver, tap = joined("voter-0", "box-0", "coercer", trace=trace)
    network.taps.append(tap)
    sender.send("box-0", Step("Say", Message, "test", channel=channel), Message())
    network.run()
    assert [letter.sender for letter in inbox(receiver)] == receiver_sees
    assert [letter.sender for letter in inbox(tap)] == tap_sees
    assert [seen.sender for seen in trace.view(())] == tap_sees
    assert [seen.sender for seen in trace.view({"box-0"})] == receiver_sees


def test_a_tap_gets_its_own_letters_once():
    network, sender, tap = joined("voter-0", "coercer")
    network.taps.append(tap)
    sender.send("coercer", PING, Message())
    network.run()
    assert len(inbox(tap)) == 1


def test_a_letter_that_its_channel_cannot_carry_goes_nowhere():
    network, sender, receiver = joined("voter-0", "box-0")
    sender.send("box-0", Step("Say", Message, "test", senders=("teller",)), Message())
    sender.send("box-0", PING, numbered(1))
    sender.send("box-7", PING, Message())
    sender.transmit(Letter("voter-0", "box-0", ROLL, numbered(1)))
    network.run()
    assert inbox(receiver) == []


def test_a_late_letter_holds_up_those_behind_it_and_a_lost_one_does_not():
    trace, late, lost = Trace(), Step("Late", Message, "test"), Step("Lost", Message, "test")
    mishaps = (Mishap("Late", delay=1000), Mishap("Lost"))
    network, sender, _ = joined("voter-0", "box-0", trace=trace, mishaps=mishaps, latency=(7, 7))
    for step in (lost, PING, late, PING):
        sender.send("box-0", step, Message())
    network.run()
    assert [(e.step, e.time) for e in trace.events] == [("Ping", 7), ("Late", 1007), ("Ping", 1007)]


def test_an_explicit_schedule_orders_deliveries():
    choices = ExplicitChoices({("voter-0", "Ping"): 5})
    network, first, second, receiver = joined("voter-0", "voter-1", "box-0", choices=choices)
    first.send("box-0", PING, Message())
    second.send("box-0", PING, Message())
    network.run()
    assert [letter.sender for letter in inbox(receiver)] == ["voter-1", "voter-0"]
    assert network.now == 6


def test_receiving_passes_over_other_senders_and_names_who_is_awaited():
    network, sender, receiver = joined("voter-0", "box-0")
    thread = network.start(receiver, receiver.receive(PING, "voter-1"))
    sender.send("box-0", PING, Message())
    network.run()
    assert (thread.complaint().author, thread.complaint().step) == ("voter-1", "Ping")
    assert len(inbox(receiver)) == 1


def test_stopping_ends_every_program_of_the_party():
    network, party = joined("voter-0")
    log = []

    def later(time, act):
        yield from party.sleep_until(time)
        act()
        log.append(party.now)

    party.spawn(later(10, lambda: None))
    party.spawn(later(20, party.stop))
    party.spawn(later(30, lambda: None))
    network.run()
    assert log == [10]


def test_randomness_differs_between_blocks_unless_it_is_shared():
    plan = plan_for("civitas", block_size=1)
    one, two = (Party(network_for(plan, block=block), "teller-0") for block in (1, 2))
    assert one.coins("x") != two.coins("x")
    assert one.coins("x", shared=True) == two.coins("x", shared=True)


def test_a_closed_run_can_be_read_and_is_freed_without_the_collector():
    network, party = joined("voter-0", trace=Trace())
    network.start(party, party.receive(PING, "box-0"))
    network.run()
    network.close()
    assert network.threads["voter-0"][0].complaint().author == "box-0"
    reference = weakref.ref(network)
    del network, party
    assert reference() is None
