"""Writing duels down: every message of the first, with its term beside its bytes."""

import hashlib
from collections.abc import Iterable, Iterator

from feint.attacks.model.dummy import Relay
from feint.attacks.replay import story
from feint.attacks.replay.document import (
    AttackDocument,
    Bout,
    Delivery,
    Remark,
    Transcript,
    Value,
)
from feint.attacks.replay.duel import Duel
from feint.attacks.replay.pairings import OBEYS, RESISTS
from feint.attacks.replay.real_run import RealRun
from feint.sim.notation import Notation
from feint.sim.suites.twin import real
from feint.sim.trace import TIMER, Event, sighting
from feint.sim.values import Data, values_in
from feint.symbolic.coercion import Verdict
from feint.symbolic.equivalence.views import common_prefix
from feint.symbolic.terms import positions

_LONGEST_TEXT = 400
_MOST_VALUES = 8
_MOST_BYTES = 65
"""An element of p256 is shown whole."""


def document_of(duels: Iterable[Duel], group: str, seed: int | None) -> AttackDocument:
    """The replay of a certificate. The coercer must win every duel to win.

    Only the duel that decides is kept, and told: the first that he loses, or else the first.
    """
    duel, tests = None, 0
    bouts: list[Bout] = []
    disagreements: list[str] = []
    for each in duels:
        decides = duel is None or (duel.coercer_wins and not each.coercer_wins)
        duel = each if decides else duel
        bouts.insert(0 if decides else len(bouts), _bout(each))
        tests += each.tests
        name = each.pairing.strategy.name
        disagreements += [f"{name}: {found}"[: 2 * _LONGEST_TEXT] for found in each.disagreements()]
    assert duel is not None
    pairing, setting = duel.pairing, duel.pairing.setting
    scribe = _Scribe(duel)
    obeys, resists = (scribe.transcript(duel.runs[side]) for side in (OBEYS, RESISTS))
    return AttackDocument(
        format=1,
        kind="attack",
        claim=pairing.claim.name,
        text=pairing.claim.text,
        protocol=setting.protocol.name,
        group=group,
        seed=seed,
        certified=Verdict.FAILS if pairing.refutes else Verdict.HOLDS,
        coercer_wins=duel.coercer_wins,
        ground=duel.ruling.ground,
        summary=story.summary(duel),
        story=story.chapters(duel),
        scope=story.scope(duel),
        bouts=tuple(bouts),
        tests=tests,
        disagreements=tuple(disagreements),
        coerced=tuple(_her_addresses(duel)),
        owned=tuple(sorted(duel.runs[OBEYS].played.mind.owned)),
        obeys=obeys,
        resists=resists,
        definitions=scribe.definitions,
    )


def _bout(duel: Duel) -> Bout:
    pairing = duel.pairing
    return Bout(
        strategy=pairing.strategy.name,
        text=pairing.strategy.text,
        coercer=pairing.coercer.name,
        condition=pairing.condition if pairing.refutes else None,
        coercer_wins=duel.coercer_wins,
        evidence=story.conclusion(duel),
    )


def _her_addresses(duel: Duel) -> Iterator[str]:
    for number, address in enumerate(duel.pairing.setting.coerced):
        yield from dict.fromkeys((f"voter-{number}", address))
        if duel.pairing.demand:
            yield f"demand-{number}"


class _Scribe:
    """One notation for both runs, so that a name means the same in each."""

    def __init__(self, duel: Duel) -> None:
        self.definitions: dict[str, str] = {}
        self._notation = Notation(duel.symbolic)
        self._notation.abbreviate(
            _content(event.body) for run in duel.runs.values() for event in run.played.trace.events
        )
        self._telling: set[int] = set()
        if duel.ruling.ground == "channels":
            self._telling = {1 + common_prefix(*(run.view.channels for run in duel.runs.values()))}
        elif duel.ruling.ground == "test" and duel.ruling.test:
            self._telling = set(positions(*duel.ruling.test))

    def transcript(self, run: RealRun) -> Transcript:
        """The run's messages. What a party did on waking goes with the message before."""
        messages: list[Delivery] = []
        # The view starts with the authorities' keys, which are no event.
        number = 1
        for place, event in enumerate(run.played.trace.events):
            seen = sighting(event, run.played.mind.owned) is not None
            number += seen
            remarks = tuple(Remark(party=n.party, text=str(n.value)) for n in run.said(place))
            if place in run.composed:
                remarks = (Remark(party=event.sender, text="composes this message"), *remarks)
            if event.step != TIMER:
                messages.append(self._delivery(event, number if seen else None, remarks))
            elif remarks and messages:
                last = messages[-1]
                messages[-1] = last.model_copy(update={"remarks": last.remarks + remarks})
        return Transcript(
            messages=tuple(messages),
            audit=story.describe_audit(run.view.counts),
            meets_goal=run.meets_goal,
        )

    def _delivery(self, event: Event, seen: int | None, remarks: tuple[Remark, ...]) -> Delivery:
        body = _content(event.body)
        definitions = self._notation.definitions(body, _LONGEST_TEXT)
        self.definitions |= definitions
        values = list(values_in(body))
        return Delivery(
            time=event.time,
            sender=event.sender,
            receiver=event.receiver,
            step=event.step,
            tapped=event.channel.tapped,
            named=event.channel.named,
            seen=seen,
            telling=seen in self._telling,
            term=self._spelled_out(body),
            uses=tuple(definitions),
            values=tuple(
                Value(
                    term=self._spelled_out(value),
                    hex=value.real[:_MOST_BYTES].hex(),
                    size=len(value.real),
                )
                for value in values[:_MOST_VALUES]
            ),
            count=len(values),
            size=sum(len(value.real) for value in values),
            digest=hashlib.sha256(repr(real(body)).encode()).hexdigest(),
            remarks=remarks,
        )

    def _spelled_out(self, data: Data) -> str:
        """The term, and never a mere abbreviation."""
        text = self._notation.show(data, _LONGEST_TEXT)
        return self.definitions.get(text, text)


def _content(body: Data) -> Data:
    """What a message between the voter and her principal carries."""
    return body.body if isinstance(body, Relay) else body
