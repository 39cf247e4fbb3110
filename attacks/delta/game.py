"""One round of the coercion game, on an executed block of Civitas, and the coercer's guess."""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate

from feint.attacks.delta.distance import InvalidCount
from feint.attacks.delta.parameters import ABSTAIN, IDEAL, Parameters
from feint.crypto.randomness import Stream
from feint.protocols.civitas import Civitas
from feint.protocols.civitas.registration import credential_of, register
from feint.protocols.civitas.voting import cast_ballot
from feint.sim.channels import UNTAPPABLE, Step
from feint.sim.choices import Cast, Conduct, SeededChoices
from feint.sim.election import Outcome
from feint.sim.execution import execute
from feint.sim.network import Network
from feint.sim.process import Party, Program, Role
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.values import Message, Plaintext, Sort

_VOTER, _COERCER = "voter-0", "coercer"
_RESOLUTION = 2**64


@dataclass(frozen=True)
class _Credential(Message):
    credential: Plaintext


_HAND_OVER = Step("HandOver", _Credential, "voting", ("voter",), UNTAPPABLE)


class Game:
    """The coerced voter's block, with one authority of each kind: more would change no count."""

    def __init__(self, setting: Parameters, demanded: int, wanted: int) -> None:
        self._setting, self._demanded, self._wanted = setting, demanded, wanted
        self._protocol, self._suite = Civitas(), SymbolicSuite()
        size = setting.crowd + 1
        self._election = self._protocol.election(
            self._suite,
            [_candidate(choice) for choice in range(1, len(setting.p))],
            size,
            authorities=1,
            block_size=size,
            noise=setting.noise,
        )
        self._bounds = list(accumulate(setting.p))
        self._invalid = InvalidCount(setting.crowd, float(setting.invalid_rate), setting.noise)

    def play(self, obeys: bool, stream: Stream) -> Outcome:
        """Execute the block with honest voters drawn afresh, and return what its audit finds."""
        conducts = {number: self._conduct(stream) for number in range(1, self._election.voters)}
        network = Network(self._election, self._suite, SeededChoices(stream.take(32), conducts))
        programs: dict[str, Role] = {
            _VOTER: partial(self._voter, obeys=obeys),
            _COERCER: self._coercer,
        }
        run = execute(self._protocol, network, programs=programs)
        if run.fault:
            raise run.fault
        assert run.outcome is not None
        return run.outcome

    def looks_obeyed(self, outcome: Outcome) -> bool:
        """The best guess from the public outcome: whether obedience makes it the likelier.

        Taking a vote for c out of a multinomial result scales its probability by count_c / p_c.
        """
        setting = self._setting
        counts = [self._election.voters - outcome.fates["counted"], *outcome.tally.values()]
        demanded, wanted = counts[self._demanded], counts[self._wanted]
        p_demanded, p_wanted = setting.p[self._demanded], setting.p[self._wanted]
        if not (p_demanded and p_wanted):
            return demanded > 0 if p_wanted else wanted == 0
        obeyed, resisted = float(demanded * p_wanted), float(wanted * p_demanded)
        if setting.protocol != IDEAL and self._demanded != ABSTAIN:
            invalid = outcome.fates["invalid credential"]
            obeyed *= self._invalid.probability(invalid)
            resisted *= self._invalid.probability(invalid - 1)
        return obeyed > resisted

    def _conduct(self, stream: Stream) -> Conduct:
        choice = bisect_right(self._bounds, _uniform(stream))
        own = () if choice == ABSTAIN else (Cast(_candidate(choice)),)
        if _uniform(stream) < self._setting.invalid_rate:
            return (*own, Cast(_candidate(1), entitled=False))
        return own

    def _voter(self, me: Party, obeys: bool) -> Program[None]:
        """Hand over the credential, or one with a made-up share and then vote."""
        registration = yield from register(me)
        shares = [reply.share for reply in registration.shares]
        if not obeys:
            shares[0] = me.fresh(Sort.PLAINTEXT, "fake")
        me.send(_COERCER, _HAND_OVER, _Credential(me.suite.product(tuple(shares))))
        if not obeys:
            yield from cast_ballot(me, 0, credential_of(me, registration), _candidate(self._wanted))

    def _coercer(self, me: Party) -> Program[None]:
        received = yield from me.receive(_HAND_OVER, _VOTER)
        if self._demanded != ABSTAIN:
            yield from cast_ballot(me, 0, received.credential, _candidate(self._demanded))


def _candidate(choice: int) -> str:
    return f"candidate {choice}"


def _uniform(stream: Stream) -> Fraction:
    return Fraction(stream.below(_RESOLUTION), _RESOLUTION)
