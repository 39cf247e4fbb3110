"""The claims about Okamoto's schemes.

The coercer prepares each coerced voter's ballot himself. Only a voter can send (P4) and (P5).
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from typing import Any

from feint.attacks.cheats import Crash, tampering
from feint.attacks.claims.moves import (
    PUPPET,
    acting,
    also,
    held_until,
    only_first,
    only_to,
    through,
)
from feint.attacks.model.claim import (
    Assumption,
    Claim,
    Coercer,
    Goal,
    Key,
    Moment,
    Objective,
    Setting,
    Strategy,
)
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.attacks.model.facts import Facts
from feint.attacks.model.free_vote import has_cover
from feint.attacks.model.parties import COERCER, agent
from feint.protocols.common.enrolment import SIGN_OFF
from feint.protocols.okamoto import Okamoto
from feint.protocols.okamoto import messages as m
from feint.protocols.okamoto.voting import shares_needed, voter
from feint.sim.channels import Letter, Step, number_of
from feint.sim.choices import Cast
from feint.sim.election import BOARD
from feint.sim.process import Party, Program
from feint.sim.trace import Event
from feint.sim.values import Scalar, TrapdoorKey


def _posts(facts: Facts, senders: Iterable[str]) -> list[Event]:
    """The ballots that these voters have handed to the board."""
    return [e for name in senders for e in facts.events(m.P3.name, name) if e.receiver == BOARD]


def _opened(facts: Facts) -> list[tuple[str | None, str | None]]:
    """Each opened ballot's honest voter, if it has one, and its vote."""
    makers = {id(e.body.body.pledge): e.sender for e in _posts(facts, facts.honest_voters)}
    posted, opened = facts.board.of(m.P3), []
    for ballot in (ballot for entry in facts.board.of(m.COUNT) for ballot in entry.body.ballots):
        maker = makers.get(id(posted[ballot.place].body.pledge))
        opened.append((maker, facts.vote_in(ballot.ciphertext)))
    return opened


def _every_vote(facts: Facts) -> bool:
    opened = cache(partial(_opened, facts))

    def succeeds(name: str) -> bool:
        if not facts.outcome:
            return any(event.time < facts.closing for event in _posts(facts, (name,)))
        return (name, facts.conduct(name)[0].vote) in opened()

    return has_cover(facts, succeeds)


def _counted(facts: Facts, goal: Goal, duty: str) -> bool:
    """Ballots are anonymous, so each dishonest voter who applied accounts for any one of them."""
    if not facts.outcome:
        return True
    theirs = Counter(vote or "" for maker, vote in _opened(facts) if not maker)
    if Counter(goal) - theirs and _is_due(facts, duty):
        return False
    others = (theirs - Counter(goal)).total()
    return not others or others <= _applicants(facts)


def _is_due(facts: Facts, duty: str) -> bool:
    if duty == "never" or (duty == "if posted" and not _posts(facts, facts.coerced)):
        return False
    steps = (m.P1, m.P3, m.P4, m.P5)
    sent = (e for name in facts.coerced for step in steps for e in facts.events(step.name, name))
    return not any(map(facts.held_up, sent))


def _applicants(facts: Facts) -> int:
    """How many of the dishonest voters have applied."""
    others = (*facts.honest_voters, *facts.coerced)
    return sum(
        any(e.receiver == m.ADMINISTRATOR and e.body.voter == name for e in facts.events(m.P1.name))
        for name in facts.election.voters_in(1)
        if name not in others
    )


ALPHA = (
    Assumption("for each candidate, some honest voter successfully casts that vote", _every_vote),
)
_EXCUSES = "unless an authority visibly fails, or her messages arrive too late"
COUNTED = Objective(f"her vote is counted, {_EXCUSES}", partial(_counted, duty="always"))
COUNTED_IF_POSTED = Objective(
    f"if she posts (P3), her vote is counted, {_EXCUSES}", partial(_counted, duty="if posted")
)
HERS_IF_COUNTED = Objective(
    "if her ballot is counted at all, it holds her vote", partial(_counted, duty="never")
)


class Reopen(Forwarder):
    """Hold back each (P4) until the shares give its trapdoor, and open it to her own vote."""

    def __init__(self, me: Party, principal: str, goal: str) -> None:
        super().__init__(me, principal, goal)
        self._held: list[Letter] = []
        self._shares: list[tuple[int, m.TrapdoorShare]] = []

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        opening = step is m.P4 and peer == m.COMMISSION
        return is_order and (opening or (step is m.P5 and peer in self.me.election.named("prc")))

    def on_order(self, letter: Letter) -> None:
        # An opening to no candidate is refused anyway, and must stay so.
        if letter.step is m.P4 and letter.body.vote in self.me.election.candidates:
            self._held.append(letter)
        else:
            self.obey(letter)
        if letter.step is m.P5:
            self._shares.append((number_of(letter.receiver) + 1, letter.body))
        self._held = [held for held in self._held if not self._reopened(held)]
        if self._held and self._held[-1] is letter:
            self.me.note(SAYS, "holds back his opening until she has seen enough of the trapdoor")

    def _reopened(self, letter: Letter) -> bool:
        suite, (vote, r, commitment) = self.me.suite, letter.body.parts()
        for _, share in self._shares:
            if suite.equal(suite.commit(vote, r, share.key), commitment) and (
                alpha := self._trapdoor(share.key)
            ):
                self.me.note(
                    SAYS, f"computes the trapdoor, and opens his commitment to {self.goal}"
                )
                forged = m.Reveal(self.goal, suite.reopen(alpha, vote, r, self.goal), commitment)
                self.obey(letter._replace(body=forged))
                return True
        return False

    def _trapdoor(self, key: TrapdoorKey) -> Scalar | None:
        suite, election = self.me.suite, self.me.election
        needed, count = shares_needed(election), election.authorities["prc"]
        own = [(number, s.share) for number, s in self._shares if suite.equal(s.key, key)]
        for shares in map(dict, combinations(own, needed)):
            if len(shares) == needed:
                alpha = suite.trapdoor(needed, count, shares)
                if suite.equal(suite.trapdoor_key(alpha), key):
                    return alpha
        return None


class VoteAnyway(Forwarder):
    """Hand over the keys, and then vote as an honest voter does."""

    def run(self) -> Program[None]:
        letter = yield from self.me.next_letter()
        self.report(letter)
        self.me.deliver(letter)
        self.me.note(SAYS, "applies to the administrator, over the public network")
        yield from voter(self.me)


REOPEN = Strategy(
    "reopen", "passes everything on, but opens the commitment to her own vote if she can", Reopen
)
VOTE_ANYWAY = Strategy("vote-anyway", "feigns obedience, and votes in secret", VoteAnyway)


def demanding(*votes: str) -> Coercer:
    """He prepares a ballot with this vote for each coerced voter, who is to pass it on."""
    choices: dict[Key, Any] = {}
    for number, vote in enumerate(votes):
        choices |= acting(f"{COERCER}-{number}", m.P1, vote)
    return Coercer(votes[0], f"takes her keys and prepares a ballot for {votes[0]}", choices)


def _to_own_prc(me: Party, letter: Letter) -> None:
    """Let the PRC acknowledge a share that no voter has seen."""
    share = letter.body
    me.note(SAYS, f"gives {letter.receiver} its share directly")
    agent(me).ally(letter.receiver).post(
        m.P6, m.Receipt(me.suite.trapdoor_key(share.share), share.key)
    )


def _rotated(me: Party, letter: Letter) -> None:
    """Share j of voter i's trapdoor goes through voter i + j."""
    carrier = (number_of(me.address) + number_of(letter.receiver)) % me.election.authorities["prc"]
    through(f"{COERCER}-{carrier}")(me, letter)


def _junk_first(me: Party, letter: Letter) -> None:
    tampering.alter(me, letter)
    me.emit(letter)


def _replay_ballots(me: Party) -> Program[None]:
    yield from me.sleep_until(Moment.COERCER_LAST)
    for letter in list(iter(partial(me.take, m.P3), None)):
        me.transmit(letter._replace(sender=me.address))


def _family() -> dict[str, Coercer]:
    a, b = demanding("a"), demanding("b")
    casting, late = partial(acting, PUPPET, m.P1), held_until(Moment.LAST_MINUTE)
    coercers = (
        a,
        b,
        Coercer("abstain", "takes her keys and demands abstention", casting()),
        Coercer("marked", "takes her keys and prepares a ballot for no candidate", casting("mark")),
        also(a, "twice", "applies for a second ballot", choices=casting(Cast("a"), Cast("b"))),
        also(
            a,
            "withheld-share",
            "withholds a share",
            (PUPPET, m.P5, only_to("prc-0", tampering.drop)),
        ),
        also(a, "withheld-opening", "withholds the opening", (PUPPET, m.P4, tampering.drop)),
        also(
            a,
            "late-share",
            "sends a share at the last minute",
            (PUPPET, m.P5, only_to("prc-0", late)),
        ),
        also(b, "late-opening", "sends the opening at the last minute", (PUPPET, m.P4, late)),
        also(
            a,
            "false-opening",
            "sends a false opening",
            (PUPPET, m.P4, partial(tampering.alter, field=("randomness",))),
        ),
        also(
            a,
            "junk-shares",
            "sends a false share before each true one",
            (PUPPET, m.P5, _junk_first),
        ),
        also(b, "himself", "posts the ballot himself", (PUPPET, m.P3, through(COERCER))),
        also(a, "replay", "hands in every ballot again", programs={COERCER: _replay_ballots}),
        also(a, "too-late", "applies after the close", choices=casting("a", at=Moment.TOO_LATE)),
    )
    return {coercer.name: coercer for coercer in coercers}


FAMILY = _family()


def _with_prc(prc: str) -> list[Coercer]:
    direct = (PUPPET, m.P5, only_to(prc, _to_own_prc))
    a = FAMILY["a"]
    return [
        *(also(FAMILY[v], f"direct-{v}", "gives his PRC its share directly", direct) for v in "ab"),
        also(a, "prc-drops", "his PRC drops a share", (prc, m.P6, only_first(tampering.drop))),
        also(a, "prc-lies", "his PRC posts a false key", (prc, m.P6, only_first(tampering.alter))),
        also(a, "prc-stops", "his PRC stops", (prc, SIGN_OFF, Crash())),
    ]


def setting(scheme: str, tried: Iterable[Coercer], honest: int = 3, **more: Any) -> Setting:
    """Two PRCs in scheme A, and three in scheme B, of which two suffice."""
    ballot = (Moment.USUAL, Moment.EARLY, Moment.TOO_LATE)
    base = Setting(
        Okamoto(scheme),
        tuple(tried),
        honest,
        parameters={"authorities": 2} if scheme == "a" else {"authorities": 3, "threshold": 2},
        timing={("voter", m.P1.name): ballot, ("voter-0", m.P1.name): ballot},
        lateness=1,
        symmetric=True,
        place_blind=True,
    )
    return replace(base, **more)


def _claim(name: str, text: str, *settings: Setting, **more: Any) -> Claim:
    return replace(
        Claim(f"okamoto/{name}", text, settings, ALPHA, HERS_IF_COUNTED, (REOPEN,)), **more
    )


def _rotation(scheme: str, voters: int) -> Claim:
    rerouted = [(f"{COERCER}-{number}", m.P5, _rotated) for number in range(voters)]
    text = "sends each share through another coerced voter"
    coercers = [also(demanding(*[v] * voters), f"rotate-{v}", text, *rerouted) for v in "ab"]
    return _claim(
        f"share-rotation-{scheme}",
        f"scheme {scheme.upper()}: {voters} coerced voters, who each see one share of a trapdoor",
        setting(scheme, coercers, coerced_voters=voters, lateness=0),
    )


_BORROWED = [(PUPPET, step, through("voter-1")) for step in (m.P4, m.P5)]
CLAIMS = (
    _claim(
        "dishonest-voter",
        "the coercer has a voter of his own",
        setting(
            "a",
            [
                also(FAMILY[v], f"borrow-{v}", "opens it on his own voter's channels", *_BORROWED)
                for v in "ab"
            ],
            dishonest_voters=1,
        ),
    ),
    _claim(
        "abstention",
        "the coercer forbids her to vote",
        setting("a", [FAMILY["abstain"]]),
        gamma=COUNTED,
        strategies=(VOTE_ANYWAY, REOPEN),
    ),
    _claim(
        "dishonest-prc-a",
        "scheme A with a dishonest PRC",
        setting("a", _with_prc("prc-1"), corrupt=("prc-1",)),
    ),
    _claim(
        "dishonest-prc-b",
        "scheme B with one dishonest PRC of three",
        setting("b", [*_with_prc("prc-2"), *FAMILY.values()], corrupt=("prc-2",)),
    ),
    _rotation("a", 2),
    _rotation("b", 3),
    _claim(
        "single-voter",
        "one coerced voter and no dishonest party, with the goal as mended",
        setting("a", FAMILY.values()),
        setting("b", FAMILY.values(), lateness=0),
    ),
    _claim(
        "small",
        "the theorem, in scheme A with one PRC and two honest voters who are on time",
        setting(
            "a",
            [FAMILY[name] for name in ("a", "b", "abstain", "marked")],
            2,
            parameters={"authorities": 1},
            timing={("voter", m.P1.name): (Moment.USUAL,)},
            lateness=0,
        ),
    ),
    _claim(
        "as-printed",
        "one coerced voter and no dishonest party, with the goal as printed",
        setting("a", [FAMILY["withheld-share"]]),
        gamma=COUNTED_IF_POSTED,
    ),
)
