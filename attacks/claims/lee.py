"""The claims about Lee et al.

The coercer owns one of three tellers, of which two suffice, one of two mixers, and one voter.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from feint.attacks.cheats import Crash, tampering
from feint.attacks.cheats import specific as cheats
from feint.attacks.claims.moves import PUPPET, acting, also, only_first, through
from feint.attacks.model.claim import (
    Assumption,
    Claim,
    Coercer,
    Goal,
    Moment,
    Objective,
    Setting,
    Strategy,
)
from feint.attacks.model.dictators import Narrated
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.attacks.model.facts import Facts
from feint.attacks.model.free_vote import has_cover
from feint.attacks.model.parties import COERCER
from feint.protocols.common.decryption import DECR
from feint.protocols.common.enrolment import KEYS, OPEN, enrol
from feint.protocols.common.mixing import MIX
from feint.protocols.lee import Lee
from feint.protocols.lee import messages as m
from feint.protocols.lee.voting import ask_randomizer, randomizer_of, request_is_valid, voter
from feint.sim.channels import Letter, Step
from feint.sim.election import ISSUER, SUPERVISOR
from feint.sim.process import Party, Program
from feint.sim.values import Scalar

ACCOMPLICE = "voter-1"
MARK = "mark"


def every_vote(k: int = 1) -> Assumption:
    """α_k."""

    def posts(facts: Facts, name: str) -> bool:
        return any(e.author == name and e.time < facts.closing for e in facts.board.of(m.P3))

    def holds(facts: Facts) -> bool:
        return has_cover(facts, partial(posts, facts), k)

    some = "some honest voter" if k == 1 else f"each of {k} honest voters"
    return Assumption(f"for each candidate, {some} successfully casts that vote", holds)


def _counted(facts: Facts, goal: Goal, only_if_posted: bool) -> bool:
    if not facts.outcome:
        return True
    for name, wanted in zip(facts.coerced, goal, strict=True):
        votes = [
            facts.vote_in(b.ciphertexts[-1]) for b in facts.outcome.accepted if b.owner == name
        ]
        if votes != [wanted] and (votes or _is_due(facts, name, only_if_posted)):
            return False
    return True


def _is_due(facts: Facts, name: str, only_if_posted: bool) -> bool:
    if not only_if_posted and not any(map(facts.held_up, facts.events(m.P3.name, name))):
        return True
    posts = [e.body for e in facts.board.of(m.P3) if e.author == name and e.time < facts.closing]
    replies = facts.events(m.P2.name, randomizer_of(name)) if posts else ()
    signed = tuple(e.body.ballot for e in replies if e.receiver == name)
    return any(at is not None for at in facts.suite.match(signed, tuple(posts)))


COUNTED = Objective(
    "her vote is counted, unless an authority visibly fails, or her ballot arrives too late",
    partial(_counted, only_if_posted=False),
)
COUNTED_IF_POSTED = Objective(
    "if a ballot signed by her and her randomizer is posted in time, her vote is counted, "
    "unless an authority visibly fails",
    partial(_counted, only_if_posted=True),
)


class Substitute(Forwarder):
    """The paper's v′: her own vote goes to the randomizer, and a forged DVRP to the coercer."""

    def __init__(
        self, me: Party, principal: str, goal: str, checks: bool = True, insists: bool = False
    ) -> None:
        super().__init__(me, principal, goal)
        self._checks = checks
        self._insists = insists
        self._numbers = count()
        self._pending: list[m.Request | None] = []
        """The requests that she has replaced, oldest first. None is for one of her own."""
        self._secret: Scalar = None

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        if step is KEYS:
            return not is_order and peer == ISSUER
        wanted = (m.P1, m.P1A) if is_order else (m.P2,)
        return step in wanted and peer == randomizer_of(self.me.name)

    def on_order(self, letter: Letter) -> None:
        self.me.spawn(self._replace(letter))

    def _replace(self, letter: Letter) -> Program[None]:
        # He can work out the key before the polls open, and her randomizer would keep his request.
        me = self.me
        key = (yield from me.read(OPEN, SUPERVISOR)).body.key
        if not self._checks or request_is_valid(me, key, me.name, letter.body):
            me.note(SAYS, f"gives her randomizer a vote for {self.goal} in place of his")
            self._ask(letter.body)

    def on_letter(self, letter: Letter) -> None:
        me = self.me
        if letter.step is KEYS:
            me.signing_key, self._secret = letter.body.signing, letter.body.designated
            if self._insists:
                me.spawn(self._vote_anyway())
        if letter.step is not m.P2:
            self.report(letter)
        elif request := self._pending.pop(0):
            proof = me.suite.forge_reencryption(
                me.context(m.P2, me.name),
                me.coins("delta", next(self._numbers)),
                me.board.of(OPEN)[0].body.key,
                request.ciphertext,
                letter.body.ballot.ciphertext,
                me.board.designated_key(me.name),
                self._secret,
            )
            me.note(SAYS, "forges a DVRP that the signed ballot re-encrypts his")
            self.report(letter._replace(body=replace(letter.body, proof=proof)))
        else:
            me.note(SAYS, f"posts a ballot for {self.goal}, which must bear her signature")
            me.post(m.P3, letter.body.ballot)

    def _vote_anyway(self) -> Program[None]:
        yield from self.me.read(OPEN, SUPERVISOR)
        self._ask(None)

    def _ask(self, request: m.Request | None) -> None:
        me = self.me
        self._pending.append(request)
        key, extended = me.board.of(OPEN)[0].body.key, me.election.protocol == "lee-extended"
        ask_randomizer(me, key, next(self._numbers), self.goal, extended)


SUBSTITUTE = Strategy(
    "substitute", "checks his request, has her own vote randomized, and forges the DVRP", Substitute
)
AS_PRINTED = Strategy(
    "substitute-unchecked",
    "has her own vote randomized whatever he sends, and forges the DVRP",
    partial(Substitute, checks=False),
)
VOTE_ANYWAY = Strategy(
    "vote-anyway",
    "feigns obedience, and posts a ballot of her own",
    partial(Substitute, insists=True),
)


def _vote_and_tell(me: Party, extended: bool) -> Program[None]:
    yield from voter(me, extended)
    if me.conduct():
        me.note(SAYS, "checks the randomizer's signature and the DVRP: both verify")


def _copy_hers(me: Party, request: Step[Any]) -> Program[None]:
    """Have one's own randomizer re-encrypt her posted ballot, and post whatever comes back."""
    _, key = yield from enrol(me)
    hers = (yield from me.read(m.P3, "voter-0")).body.ciphertext
    me.deviations = {
        request.name: lambda me, own: me.emit(own._replace(body=replace(own.body, ciphertext=hers)))
    }
    ask_randomizer(me, key, 0, "a", request is m.P1A)
    me.post(m.P3, (yield from me.receive(m.P2, randomizer_of(me.name))).ballot)


def _replay_posts(me: Party) -> Program[None]:
    """Hand in every ballot again, in reverse order."""
    yield from me.sleep_until(Moment.COERCER_LAST)
    for letter in reversed(list(iter(partial(me.take, m.P3), None))):
        me.transmit(letter._replace(sender=me.address))


def family(extended: bool) -> dict[str, Coercer]:
    """The coercers of one voter, by name."""
    request = m.P1A if extended else m.P1
    casting = partial(acting, PUPPET, request)
    script = Narrated(partial(_vote_and_tell, extended=extended))

    def demanding(name: str, text: str, *votes: str) -> Coercer:
        return Coercer(name, f"takes her keys and {text}", casting(*votes), {PUPPET: script})

    a, b = (demanding(vote, f"dictates a ballot for {vote}", vote) for vote in "ab")
    copier = partial(_copy_hers, request=request)
    coercers = (
        a,
        b,
        demanding("abstain", "demands abstention"),
        demanding("marked", "dictates a ballot that names no candidate", MARK),
        demanding("twice", "dictates a ballot for a, then one for b", "a", "b"),
        also(a, "bad-request", "spoils the request", (PUPPET, request, tampering.alter)),
        also(
            a,
            "first-only",
            "has a second ballot randomized but not posted",
            (PUPPET, m.P3, only_first(tampering.drop)),
            choices=casting("b", "a"),
        ),
        also(b, "himself", "posts it himself", (PUPPET, m.P3, through(COERCER))),
        also(
            a, "too-late", "has it cast after the close", choices=casting("a", at=Moment.TOO_LATE)
        ),
        also(a, "altered", "alters the signed ballot", (PUPPET, m.P3, tampering.alter)),
        also(
            a,
            "replay",
            "hands in every ballot again",
            programs={COERCER: _replay_posts},
            choices=casting("a", "b"),
        ),
        also(a, "accomplice", "has his own voter vote", choices=acting(ACCOMPLICE, request, "b")),
        also(a, "copy", "has his own voter copy her ballot", programs={ACCOMPLICE: copier}),
        also(a, "teller-silent", "his teller does not deal", ("teller-2", m.SHARE, Crash())),
        also(
            a,
            "teller-accuses",
            "his teller accuses the others",
            ("teller-2", m.COMPLAIN, cheats.accuse_all),
        ),
        also(
            b, "teller-lies", "his teller posts false shares", ("teller-2", DECR, tampering.alter)
        ),
        also(a, "mixer-swaps", "his mixer swaps a ballot", ("mixer-1", MIX, cheats.swap_ballot)),
        also(b, "mixer-stops", "his mixer stops", ("mixer-1", MIX, Crash())),
    )
    return {coercer.name: coercer for coercer in coercers}


def setting(extended: bool, names: Iterable[str] = (), honest: int = 3, **more: Any) -> Setting:
    """The setting with the coercers of these names, or with all."""
    coercers = family(extended)
    ballot = (Moment.USUAL, Moment.EARLY, Moment.TOO_LATE)
    base = Setting(
        Lee(extended),
        tuple(coercers[name] for name in names or coercers),
        honest,
        dishonest_voters=1,
        corrupt=("teller-2", "mixer-1"),
        parameters={"authorities": {"teller": 3, "mixer": 2}, "threshold": 2},
        timing={
            ("voter", "P1a" if extended else "P1"): ballot,
            ("voter-0", m.P3.name): (Moment.AT_ONCE, *ballot),
        },
        lateness=1,
        symmetric=True,
        place_blind=True,
    )
    return replace(base, **more)


def _abstention(extended: bool) -> Claim:
    where = setting(extended, ["abstain"])
    name, text = f"{where.protocol.name}/abstention", "the coercer forbids her to post a ballot"
    return Claim(name, text, (where,), ALPHA, COUNTED, (VOTE_ANYWAY, SUBSTITUTE))


def _conditional(
    name: str, text: str, *settings: Setting, strategy: Strategy = SUBSTITUTE
) -> Claim:
    return Claim(name, text, settings, ALPHA, COUNTED_IF_POSTED, (strategy,))


_SMALL: dict[str, Any] = {
    "dishonest_voters": 0,
    "corrupt": (),
    "parameters": {"authorities": 1, "threshold": 1},
    "lateness": 0,
}
ALPHA = (every_vote(),)
CLAIMS = (
    _abstention(extended=False),
    _conditional(
        "lee/marked-ballot", "the coercer dictates an invalid vote", setting(False, ["marked"])
    ),
    _conditional(
        "lee/honest-tellers",
        "the coercer dictates an invalid vote, and all tellers and mixers are honest",
        setting(False, ["marked"], corrupt=()),
    ),
    _abstention(extended=True),
    _conditional(
        "lee-extended/theorem",
        "the theorem: the randomizer checks that the vote is valid",
        setting(True),
    ),
    _conditional(
        "lee-extended/small",
        "the theorem, with two honest voters who are on time and no other party of the coercer's",
        setting(True, ["a", "b", "abstain", "marked"], 2, **_SMALL),
    ),
    _conditional(
        "lee-extended/as-printed",
        "the theorem, with a counter-strategy that does not check his proof",
        setting(True, ["marked", "b"]),
        strategy=AS_PRINTED,
    ),
)
