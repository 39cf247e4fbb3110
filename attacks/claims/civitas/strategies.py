"""The coerced voter in Civitas: her fixed registration, and her counter-strategies."""

from dataclasses import replace
from functools import partial
from typing import Any

from feint.attacks.model.claim import Strategy
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.protocols.civitas.messages import REG1, REG2, PrivateShare
from feint.protocols.civitas.registration import (
    Registration,
    credential_of,
    public_share,
    register,
    share_is_proved,
)
from feint.protocols.civitas.voting import cast_ballot, vote
from feint.protocols.common.enrolment import CLOSE, KEYS, OPEN, Keys
from feint.sim.channels import UNTAPPABLE, Letter, Step, number_of
from feint.sim.election import SUPERVISOR
from feint.sim.process import Party, Program
from feint.sim.values import Message, Sort

AGENT = "agent"
"""The kind of address from which a voter acts after a registration that cannot be coerced."""
HANDOVER = Step("Registered", Registration, "registration", ("voter",), UNTAPPABLE)
"""The paper's private channel c_v."""


def register_first(me: Party) -> Program[None]:
    """v_reg, which belongs to the environment when coercion strategies are restricted."""
    me.send(f"{AGENT}-{number_of(me.name)}", HANDOVER, (yield from register(me)))


def take_over(me: Party) -> Program[Registration]:
    """Wait for what v_reg has obtained."""
    return (yield from me.receive(HANDOVER, f"voter-{number_of(me.name)}"))


def vote_afterwards(me: Party) -> Program[None]:
    """The honest voter without v_reg."""
    yield from vote(me, (yield from take_over(me)))


class _Faker(Forwarder):
    """What the counter-strategies have in common."""

    def __init__(self, me: Party, principal: str, goal: str, faked: tuple[int, ...] = (0,)) -> None:
        super().__init__(me, principal, goal)
        self._faked = faked
        self._voter = f"voter-{number_of(me.name)}"

    def _shown(self, keys: Keys, registrar: str, reply: PrivateShare) -> PrivateShare:
        """The reply as she passes it on: with s̃ and a forged DVRP, if she trusts its registrar."""
        me, number = self.me, number_of(registrar)
        if number not in self._faked:
            return reply
        key, share = me.board.of(OPEN)[0].body.key, me.fresh(Sort.PLAINTEXT, "fake", number)
        proof = me.suite.forge_reencryption(
            me.context(REG2, registrar, self._voter),
            me.coins("delta", number),
            key,
            public_share(me, registrar, self._voter),
            me.suite.encrypt(key, share, reply.randomness),
            me.board.designated_key(self._voter),
            keys.designated,
        )
        me.note(SAYS, f"makes up a share in place of {registrar}'s, and forges its DVRP")
        return PrivateShare(share, reply.randomness, proof)

    def _vote(self, registration: Registration) -> None:
        me = self.me
        if self.goal in me.election.candidates:
            me.note(SAYS, f"casts a ballot for {self.goal} with her true credential")
            me.spawn(cast_ballot(me, 0, credential_of(me, registration), self.goal))


class FakeCredential(_Faker):
    """The paper's v′, for restricted coercion strategies."""

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        return step is HANDOVER and peer == self._voter and not is_order

    def on_letter(self, letter: Letter) -> None:
        true = letter.body
        replies = zip(self.me.election.named("registrar"), true.shares, strict=True)
        shown = tuple([self._shown(true.keys, *reply) for reply in replies])
        self.report(letter._replace(body=replace(true, shares=shown)))
        self._vote(true)


class RegisterSecretly(_Faker):
    """The same where registration can be coerced too. She registers only if she means to vote."""

    def __init__(self, me: Party, principal: str, goal: str, lie_about_key: bool = False) -> None:
        super().__init__(me, principal, goal)
        self._lie_about_key = lie_about_key
        self._keys: Keys | None = None
        self._asked: set[str] = set()
        self._ordered: set[str] = set()
        self._replies: dict[str, Letter] = {}

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        return step is REG1 if is_order else step in (KEYS, REG2)

    def on_order(self, letter: Letter) -> None:
        registrar = letter.receiver
        if registrar in self._ordered:
            self.obey(letter)
        elif registrar not in self._asked:
            self._asked.add(registrar)
            self._ordered.add(registrar)
            self.obey(letter)
        # She plays the registrar's part, who answers once, and only until the close.
        elif not self.me.board.of(CLOSE):
            self._ordered.add(registrar)
            self._pass_on(registrar)

    def on_letter(self, letter: Letter) -> None:
        me = self.me
        if letter.step is KEYS:
            self._keys = keys = letter.body
            if self._lie_about_key:
                me.note(SAYS, "hands over a key that she made up")
                keys = replace(keys, designated=me.fresh(Sort.SCALAR, "k"))
            self.report(letter._replace(body=keys))
            if self.goal in me.election.candidates:
                me.spawn(self._register())
        elif letter.step is REG2 and letter.sender not in self._replies:
            self._replies[letter.sender] = letter
            self._pass_on(letter.sender)
            self._vote_if_registered()
        else:
            self.report(letter)

    def _register(self) -> Program[None]:
        me = self.me
        yield from me.read(OPEN, SUPERVISOR)
        yield from me.idle(REG1.name)
        for registrar in me.election.named("registrar"):
            if registrar not in self._asked:
                self._asked.add(registrar)
                me.send(registrar, REG1, Message())

    def _pass_on(self, registrar: str) -> None:
        if registrar in self._ordered and (letter := self._replies.get(registrar)) and self._keys:
            self.report(letter._replace(body=self._shown(self._keys, registrar, letter.body)))

    def _vote_if_registered(self) -> None:
        me, registrars = self.me, self.me.election.named("registrar")
        if self._keys and len(self._replies) == len(registrars):
            key = me.board.of(OPEN)[0].body.key
            shares = {name: self._replies[name].body for name in registrars}
            if all(share_is_proved(me, key, name, me.name, s) for name, s in shares.items()):
                me.note(SAYS, "has registered, and every DVRP verifies")
                self._vote(Registration(self._keys, tuple(shares.values())))


def faking(*registrars: int) -> Strategy:
    """The paper's counter-strategy, with the shares of these registrars made up."""
    names = " and ".join(f"registrar-{number}" for number in registrars)
    return Strategy(
        "-".join(("fake-share", *map(str, registrars))),
        f"makes up what {names} gave her, forges the proof, and votes in secret",
        partial(FakeCredential, faked=registrars),
    )


FAKE_CREDENTIAL = faking(0)
REGISTER_SECRETLY = Strategy(
    "register-secretly",
    "hands over a made-up share if she is asked for one, and pursues her goal in secret",
    RegisterSecretly,
)
FAKE_KEY = Strategy(
    "fake-key",
    "hands over a made-up private key, and votes in secret",
    partial(RegisterSecretly, lie_about_key=True),
)
