"""α and γ for Civitas, as the paper's section on its positive results has them."""

from collections.abc import Callable
from functools import partial

from feint.attacks.claims.civitas.strategies import HANDOVER
from feint.attacks.model.claim import Assumption, Goal, Objective
from feint.attacks.model.facts import NEVER, Facts
from feint.attacks.model.free_vote import has_cover
from feint.protocols.civitas.messages import CRED, FORWARD, REG2, VOTE
from feint.protocols.civitas.registration import REGISTERED
from feint.protocols.civitas.voting import NOISE
from feint.sim.channels import kind_of, number_of
from feint.sim.choices import Conduct
from feint.sim.trace import Event
from feint.sim.values import Ciphertext, Plaintext


def alpha(k: int = 1) -> tuple[Assumption, Assumption, Assumption, Assumption]:
    """The four conditions of α_k."""
    some = "some honest voter" if k == 1 else f"each of {k} honest voters"

    def enough(
        means: Callable[[Conduct], bool], succeeds: Callable[[Facts, str], bool]
    ) -> Callable[[Facts], bool]:
        def holds(facts: Facts) -> bool:
            crowd = [voter for voter in facts.honest_voters if means(facts.conduct(voter))]
            return len(crowd) >= k and sum(succeeds(facts, voter) for voter in crowd) >= k

        return holds

    def every_vote(facts: Facts) -> bool:
        return has_cover(facts, partial(_posts, facts), k)

    return (
        Assumption(f"(1) for each candidate, {some} successfully casts that vote", every_vote),
        Assumption(
            f"(2) {some} registers before the coerced voter, and abstains",
            enough(lambda conduct: not conduct, _registers_first),
        ),
        Assumption(
            f"(3) {some} successfully posts an invalid credential",
            enough(lambda conduct: not all(cast.entitled for cast in conduct), _posts),
        ),
        Assumption(
            f"(4) {some} posts after the coerced voter has registered", enough(bool, _posts_later)
        ),
    )


NOISY = Assumption(
    "the noise authority successfully posts more ballots than its minimum",
    lambda facts: sum(_arrived(facts, e) for e in _ballots(facts, NOISE)) > facts.election.noise[0],
)


def _registers_first(facts: Facts, voter: str) -> bool:
    return facts.noted(voter, REGISTERED) < min(_registrations(facts))


def _posts_later(facts: Facts, voter: str) -> bool:
    """If she never registers, any ballot will do: α is the larger for it, so the claim stronger."""
    last = max((time for time in _registrations(facts) if time != NEVER), default=0)
    return any(event.sent > last for event in _ballots(facts, voter))


def _registrations(facts: Facts) -> list[int]:
    """When each coerced voter finished registering, as far as the environment can see."""
    return [
        max((e.time for e in facts.events(REG2.name) if e.receiver == address), default=NEVER)
        if kind_of(address) == "voter"
        else facts.noted(f"voter-{number_of(address)}", REGISTERED)
        for address in facts.coerced
    ]


def _ballots(facts: Facts, sender: str) -> list[Event]:
    """A party's ballots for the honest box."""
    return [event for event in facts.events(VOTE.name, sender) if event.receiver == "relay-0"]


def _arrived(facts: Facts, ballot: Event) -> bool:
    forwarded = facts.events(FORWARD.name, "relay-0")
    return any(event.body is ballot.body and event.time < facts.closing for event in forwarded)


def _posts(facts: Facts, voter: str) -> bool:
    return any(_arrived(facts, event) for event in _ballots(facts, voter))


def _credential(facts: Facts, number: int) -> Plaintext:
    shares = [entry.body.shares[number].ciphertext for entry in facts.board.of(CRED)]
    return facts.plaintext(facts.suite.product(tuple(shares)))


def _achieved(facts: Facts, number: int, goal: str) -> bool:
    """The votes counted under her credential are exactly those of her goal, or she is excused."""
    assert facts.outcome is not None
    credential = _credential(facts, number)

    def is_hers(ciphertext: Ciphertext) -> bool:
        return facts.suite.equal(facts.plaintext(ciphertext), credential)

    wanted = [goal] if goal in facts.election.candidates else []
    sent = _ballots(facts, facts.coerced[number])
    if wanted and any(is_hers(e.body.credential) and facts.held_up(e) for e in sent):
        return True
    rows = [ballot.ciphertexts for ballot in facts.outcome.accepted]
    counted = [facts.vote_in(row[-1]) for row in rows if is_hers(row[0])]
    return counted == wanted and all(facts.outcome.tally[vote] for vote in wanted)


def _if_fair(facts: Facts, goal: Goal) -> bool:
    served = {e.receiver for e in facts.events(HANDOVER.name) if e.time < facts.closing}
    return not facts.outcome or all(
        _achieved(facts, number, own)
        for number, own in enumerate(goal)
        if facts.coerced[number] in served
    )


def _regardless(facts: Facts, goal: Goal) -> bool:
    return not facts.outcome or all(_achieved(facts, n, own) for n, own in enumerate(goal))


_EXCUSES = "unless an authority visibly fails, or her ballot arrives too late"

COUNTED_IF_FAIR = Objective(
    f"her vote is counted, {_EXCUSES}, or she does not get her credential in time", _if_fair
)
COUNTED = Objective(f"her vote is counted, {_EXCUSES}", _regardless)
COERCER_BLOCKED = Objective("no ballot is counted under her credential", _regardless)
