"""Whatever the network loses or delays, fewer cheats than the threshold deduce no secret."""

import random

import pytest

from feint.attacks.cheats import CHEATS
from feint.protocols.catalogue import PROTOCOLS
from feint.protocols.common.joint_key import KEY_SHARE
from feint.sim.choices import Mishap
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import TIMER, Trace
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.theories.tellers import SECRET_OF
from support.elections import deviating, plan_for, play

VOTES = "AB"
DELAYS = (None, None, 3_000, 6_000, 11_000, 4_000_000)


def generated(name, seed):
    """A plan with network faults, and its cheats, some of whom deviate."""
    rng, protocol = random.Random(f"{name} {seed}"), PROTOCOLS[name]
    counts = {
        kind: rng.randint(2, 5 if kind == protocol.threshold_of else 3) for kind in protocol.kinds
    }
    threshold = rng.randint(1, counts[protocol.threshold_of]) if protocol.threshold_of else None
    names = {kind: [f"{kind}-{n}" for n in range(count)] for kind, count in counts.items()}
    cheats = []
    for kind, count in counts.items():
        most = (threshold if kind == protocol.threshold_of else count) - 1
        cheats += rng.sample(names[kind], rng.choice((most, rng.randint(0, most))))

    # Secrets travel in private, and what goes wrong there may be mended in public.
    authorities = [party for own in names.values() for party in own]
    private = [step for step in protocol.steps if not step.channel.tapped]
    between = [step for step in private if any(map(step.open_to, authorities))] or private
    mishaps = []
    for steps in (between, *rng.choices((between, private, protocol.steps), k=rng.randint(0, 4))):
        step = rng.choice(steps)
        sender = rng.choice([None, *filter(step.open_to, (*authorities, "voter-0"))])
        receiver = None if step.posted else rng.choice([None, "voter-0", *authorities])
        mishaps.append(Mishap(step.name, sender, receiver, rng.choice(DELAYS)))

    plan = plan_for(name, VOTES, authorities=counts, threshold=threshold, mishaps=tuple(mishaps))
    for party in cheats:
        for step in protocol.steps:
            if step.senders and step.open_to(party) and rng.random() < 0.2:
                hows = ["crash", *[cheat for cheat, steps in CHEATS.items() if step in steps]]
                plan = deviating(plan, party, step.name, rng.choice(hows))
    return plan, cheats


def secrets_of(suite, trace, cheats):
    """By description, the terms that only honest parties may know."""
    private = [e for e in trace.events if not e.channel.tapped and e.step != TIMER]
    hidden = {nonce for nonce, coins in suite.nonces.items() if coins.owner not in cheats}
    entrusted = {part for e in private if e.receiver in cheats for part in e.body.parts()}
    # All that the honest drew, but for what they gave a cheat, and keys that refute a cheat.
    secrets = {
        str(coins): nonce
        for nonce, coins in suite.nonces.items()
        if nonce in hidden and nonce not in entrusted
        if not (coins.purpose[0] == "Ask" and coins.purpose[1] in cheats)
    }
    for note in trace.notes:
        if note.label == KEY_SHARE and note.party not in cheats:
            secrets[f"the key share of {note.party}"] = note.value
    credentials = {}
    for event in trace.events:
        if event.step == "Open":
            secrets["the election key"] = SECRET_OF[event.body.body.key]
        elif event.step == "P3" and hasattr(event.body.body, "pledge"):
            secrets[f"the trapdoor of {event.sender}"] = event.body.body.pledge.key.args[0]
        elif event.step == "Reg2":
            credentials.setdefault(event.receiver, {})[event.sender] = event.body.share
        elif event.step in ("Share", "P5") and not {event.sender, event.receiver} & {*cheats}:
            secrets[f"the share of {event.sender} for {event.receiver}"] = event.body.share
    for voter, shares in credentials.items():
        if shares.keys() - cheats:
            secrets[f"the credential of {voter}"] = suite.product(tuple(shares.values()))
    return secrets, hidden


def deducible(plan, cheats):
    """The secrets that follow from the board, the tapped channels and all that the cheats know."""
    suite, trace = SymbolicSuite(), Trace()
    run = play(plan, suite, trace=trace)
    secrets, hidden = secrets_of(suite, trace, cheats)
    seen = [sighting.body for sighting in trace.view(cheats)]
    seen += [(entry.author, entry.body, entry.signatures) for entry in run.board.entries]
    frame = Frame(suite.theory, map(suite.term, seen), hidden)
    return {what for what, term in secrets.items() if frame.deduce(term) is not None}, run


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_network_fault_gives_a_secret_to_fewer_cheats_than_the_threshold(protocol):
    tallied = 0
    for seed in range(60 if protocol.startswith("lee") else 20):
        plan, cheats = generated(protocol, seed)
        found, run = deducible(plan, cheats)
        assert not found, (seed, plan.mishaps, cheats)
        tallied += run.outcome is not None
    assert tallied >= 3


@pytest.mark.parametrize(
    ("protocol", "cheats", "secret"),
    [
        ("lee", ["teller-0", "teller-2"], "the election key"),
        ("civitas", ["teller-0", "teller-1", "teller-2"], "the election key"),
        ("okamoto-a", ["prc-0", "prc-1", "prc-2"], "the trapdoor of voter-0"),
        ("okamoto-b", ["prc-0", "prc-2"], "the trapdoor of voter-0"),
    ],
)
def test_a_threshold_of_cheats_is_found_out(protocol, cheats, secret):
    plan = plan_for(protocol, VOTES, authorities=3, threshold=2 if len(cheats) == 2 else None)
    assert secret in deducible(plan, cheats)[0]
    assert not deducible(plan, cheats[1:])[0]
