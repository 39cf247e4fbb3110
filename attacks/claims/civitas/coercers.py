"""The coercers of Civitas.

Each owns registrar-1, box-1 and teller-1, unless a claim says otherwise, and one voter, whose
number follows those of the coerced. All of them make the voter hand over her key and credential,
and check the proofs that come with it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from feint.attacks.cheats import Crash, tampering
from feint.attacks.cheats import specific as cheats
from feint.attacks.claims.civitas.strategies import take_over
from feint.attacks.claims.moves import PUPPET, acting, also, held_until, only_to, through
from feint.attacks.model.claim import Coercer, Key, Moment
from feint.attacks.model.dictators import Narrated
from feint.attacks.model.dummy import SAYS
from feint.attacks.model.parties import COERCER, agent
from feint.protocols.civitas import messages as m
from feint.protocols.civitas.registration import (
    Registration,
    credential_of,
    public_share,
    register,
    share_is_proved,
)
from feint.protocols.civitas.voting import cast_ballot, send_ballot, vote
from feint.protocols.common.decryption import DECR
from feint.protocols.common.enrolment import KEYS, OPEN, enrol
from feint.protocols.common.joint_key import KGEN2
from feint.sim.channels import Letter, number_of
from feint.sim.choices import Cast
from feint.sim.process import Party, Program, Role
from feint.sim.values import Message, Sort

Obtain = Callable[[Party], Program[Registration]]
ACCOMPLICE = "voter-1"


def _examined(me: Party, obtain: Obtain) -> Program[Registration]:
    registration = yield from obtain(me)
    key = me.board.of(OPEN)[0].body.key
    replies = zip(me.election.named("registrar"), registration.shares, strict=True)
    proved = all(share_is_proved(me, key, name, me.name, reply) for name, reply in replies)
    me.note(SAYS, f"checks the DVRP of each share: {'all verify' if proved else 'one fails'}")
    return registration


def _use_credential(me: Party, obtain: Obtain) -> Program[None]:
    yield from vote(me, (yield from _examined(me, obtain)))


def _test_share(me: Party, obtain: Obtain) -> Program[None]:
    """Cast s_0, and the accomplice's honest share times s_00."""
    registration = yield from _examined(me, obtain)
    yield from me.idle(m.VOTE.name)
    yield from cast_ballot(me, 0, credential_of(me, registration), "a")
    shares = (agent(me).mind.memory[ACCOMPLICE], registration.shares[0].share)
    yield from cast_ballot(me, 1, me.suite.product(shares), "a")


def _fetch_honest_share(me: Party) -> Program[None]:
    yield from enrol(me)
    me.send("registrar-0", m.REG1, Message())
    agent(me).mind.memory[me.name] = (yield from me.receive(m.REG2, "registrar-0")).share


def _copy_share(me: Party, letter: Letter) -> None:
    """Post a re-encryption of S_00 as one's own share for the accomplice."""

    def later() -> Program[None]:
        yield from me.read(m.CRED, "registrar-0")
        key = me.suite.product(tuple([entry.body.key for entry in me.board.of(KGEN2)]))
        stolen = public_share(me, "registrar-0", "voter-0")
        shares = list(letter.body.shares)
        copy = me.suite.reencrypt(key, stolen, me.fresh(Sort.SCALAR, "copy"))
        shares[1] = replace(shares[1], ciphertext=copy)
        me.note(SAYS, f"posts a re-encryption of S_00 as its own share for {ACCOMPLICE}")
        me.emit(letter._replace(body=m.PublicShares(tuple(shares))))

    me.spawn(later())


def _replay_ballots(me: Party) -> Program[None]:
    """Send each ballot again, and the first one's vote with a copy of each credential."""
    yield from me.sleep_until(Moment.COERCER_LAST)
    key = me.board.of(OPEN)[0].body.key
    ballots = [seen.body for seen in iter(partial(me.take, m.FORWARD, "relay-0"), None)]
    for number, ballot in enumerate(ballots):
        me.send("relay-1", m.VOTE, ballot)
        copy = me.suite.reencrypt(key, ballot.credential, me.fresh(Sort.SCALAR, "copy", number))
        send_ballot(me, replace(ballots[0], credential=copy))


def _forge_share(me: Party, letter: Letter) -> None:
    """Give the voter a worthless share, with a DVRP forged with the key that she gave up."""
    suite, voter = me.suite, letter.receiver
    verifier = me.board.designated_key(voter)
    for seen in agent(me).seen():
        if seen.step == f"Report {KEYS.name}":
            secret = seen.body.body.designated
            if suite.equal(suite.public_key(secret), verifier):
                key, share = me.board.of(OPEN)[0].body.key, me.fresh(Sort.PLAINTEXT, "worthless")
                before = public_share(me, me.name, voter)
                after = suite.encrypt(key, share, letter.body.randomness)
                context, coins = me.context(m.REG2, me.name, voter), me.coins("forgery")
                proof = suite.forge_reencryption(
                    context, coins, key, before, after, verifier, secret
                )
                me.note(SAYS, "gives her a worthless share, with a DVRP forged with her own key")
                letter = letter._replace(body=replace(letter.body, share=share, proof=proof))
    me.emit(letter)


def _reverse_contents(me: Party, letter: Letter) -> None:
    """Commit to the ballots in reverse order, without the first."""
    ballots = [seen.body for seen in agent(me).seen() if seen[1:3] == (me.name, m.FORWARD.name)]
    contents = m.Contents(tuple(reversed(ballots[1:])))
    me.emit(letter._replace(body=m.BoxCommitment(me.suite.digest(contents))))
    me.deviations = {m.CONTENTS.name: lambda me, own: me.emit(own._replace(body=contents))}


def _serve_her_first(me: Party, letter: Letter) -> None:
    if letter.receiver == "voter-0":
        me.emit(letter)
    else:
        held_until(Moment.HELD_BACK)(me, letter)


def _serve_in_turn(me: Party, letter: Letter) -> None:
    held_until(Moment.LAST_MINUTE + 10 * number_of(letter.receiver))(me, letter)


def _keep_keys(me: Party) -> Program[None]:
    yield from enrol(me)


def demanding(*votes: str, restricted: bool = True) -> Coercer:
    """He has each coerced voter in turn cast a ballot for this candidate, or none."""
    script = Narrated(partial(_use_credential, obtain=take_over if restricted else register))
    choices: dict[Key, Any] = {}
    programs: dict[str, Role] = {}
    for number, demand in enumerate(votes):
        puppet, casts = f"{COERCER}-{number}", () if demand == "abstain" else (demand,)
        choices |= acting(puppet, m.VOTE, *casts) | {
            (puppet, m.REG1.name): Moment.COERCED_ENROLMENT
        }
        programs[puppet] = script
    wishes = [f"a vote for {vote}" if vote != "abstain" else "abstention" for vote in votes]
    text = f"takes her credential and demands {wishes[0]}"
    if votes[1:]:
        text = f"takes their credentials, and demands {' from one and '.join(wishes)} from the next"
    return Coercer("+".join(votes), text, choices, programs)


def family(restricted: bool) -> dict[str, Coercer]:
    """All coercers of one voter who need no dishonest registrar, by name."""
    a, b, abstain = (demanding(vote, restricted=restricted) for vote in ("a", "b", "abstain"))
    casting = partial(acting, PUPPET, m.VOTE)
    coercers = (
        a,
        b,
        abstain,
        also(a, "twice", "then for b", choices=casting("a", "b")),
        also(
            a,
            "decoy",
            "adds a ballot with a made-up credential",
            choices=casting("a", Cast("b", False)),
        ),
        also(b, "himself", "casts it himself", (PUPPET, m.VOTE, through(COERCER))),
        also(
            a, "too-late", "has it cast after the close", choices=casting("a", at=Moment.TOO_LATE)
        ),
        also(
            a,
            "one-box",
            "sends it to his own box only",
            (PUPPET, m.VOTE, only_to("relay-0", tampering.drop)),
        ),
        also(a, "malformed", "spoils the ballot's proof", (PUPPET, m.VOTE, tampering.spoil_proof)),
        also(a, "replay", "copies the ballots that he sees", programs={COERCER: _replay_ballots}),
        also(
            a,
            "accomplice",
            "has his own voter vote twice",
            choices=acting(ACCOMPLICE, m.VOTE, "b", "a"),
        ),
        also(
            a,
            "box-cheats",
            "his box drops and reorders ballots",
            ("box-1", m.COMM1, _reverse_contents),
        ),
        also(a, "box-stops", "his box stops", ("box-1", m.CONTENTS, Crash())),
        also(
            a, "teller-swaps", "his teller swaps a ballot", ("teller-1", m.MIX1, cheats.swap_ballot)
        ),
        also(
            a,
            "teller-keeps-pets",
            "his teller keeps the PET results",
            ("teller-1", m.PET2, Crash()),
        ),
        also(b, "teller-keeps-tally", "his teller keeps the tally", ("teller-1", DECR, Crash())),
    )
    return {coercer.name: coercer for coercer in coercers}


def busy(base: Coercer, accomplice: str) -> Coercer:
    """He also uses his voter, his box and what he sees, all in one run."""
    return also(
        base,
        "busy",
        "has his own voter vote twice, copies ballots, and has his box drop and reorder them",
        ("box-1", m.COMM1, _reverse_contents),
        choices=acting(accomplice, m.VOTE, "b", "a"),
        programs={COERCER: _replay_ballots},
    )


def with_registrar(restricted: bool) -> dict[str, Coercer]:
    """The coercers who use registrar-1, by name."""
    a, abstain = (demanding(vote, restricted=restricted) for vote in ("a", "abstain"))
    obtain, registrar = take_over if restricted else register, "registrar-1"
    delay = (registrar, m.REG2, only_to("voter-0", held_until(Moment.HELD_BACK)))
    last = partial(acting, PUPPET, m.VOTE, at=Moment.COERCER_LAST)
    coercers = (
        also(
            a,
            "copied-share",
            "tests her share against a copy that his registrar posted for his own voter",
            (registrar, m.CRED, _copy_share),
            programs={PUPPET: partial(_test_share, obtain=obtain), ACCOMPLICE: _fetch_honest_share},
        ),
        also(abstain, "delay", "his registrar holds back her share", delay, choices=last()),
        also(a, "delay-and-cast", "his registrar holds back her share", delay, choices=last("a")),
        also(
            abstain,
            "delay-others",
            "his registrar holds back everyone else's share",
            (registrar, m.REG2, _serve_her_first),
        ),
        also(
            a,
            "bad-share",
            "his registrar gives her a bad share",
            (registrar, m.REG2, only_to("voter-0", tampering.alter)),
        ),
    )
    return {coercer.name: coercer for coercer in coercers}


def before_registration() -> dict[str, Coercer]:
    """The coercers who interfere with registration itself, by name."""
    a, abstain = (demanding(vote, restricted=False) for vote in ("a", "abstain"))
    request = (PUPPET, m.REG1.name)
    coercers = (
        Coercer(
            "forbid", "takes her key and forbids her to register", programs={PUPPET: _keep_keys}
        ),
        also(
            a, "register-first", "has her register before anyone", choices={request: Moment.AT_ONCE}
        ),
        also(
            a,
            "register-too-late",
            "has her register after the close",
            choices={request: Moment.TOO_LATE},
        ),
        also(
            a, "ask-twice", "has her ask each registrar twice", (PUPPET, m.REG1, tampering.repeat)
        ),
        also(
            abstain,
            "forged-share",
            "his registrar uses her key to forge a share",
            ("registrar-1", m.REG2, only_to("voter-0", _forge_share)),
        ),
    )
    return {coercer.name: coercer for coercer in coercers}


def pacing(base: Coercer) -> Coercer:
    """He also makes the honest voters cast one at a time, so that his view fixes their moments."""
    return also(
        base,
        f"{base.name}-and-pace",
        "his registrar serves the others one by one, at the last minute",
        ("registrar-1", m.REG2, _serve_in_turn),
        choices={(ACCOMPLICE, m.REG1.name): Moment.COERCED_ENROLMENT},
    )
