"""The report of a replay: its two runs side by side, with like messages in line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from feint.attacks.model.parties import COERCER
from feint.attacks.replay.document import AttackDocument, Delivery, Remark
from feint.files.json import read_document
from feint.reports.sequence import Arrow, Cell, Label, Lane, Row, SequenceChart, plural
from feint.reports.svg import AMBER, BLUE, GREEN, INK, RED
from feint.sim.channels import kind_of
from feint.sim.election import BOARD
from feint.sim.errors import InputError

MAX_MESSAGES = 1_000
MAX_LANES = 40

SIDES = ("If she obeys", "If she resists")
FIRST_DIFFERENCE, GIVEAWAY = "First difference", "What gives her away"
_CRUXES = dict.fromkeys(("channels", "outcome", "test"), GIVEAWAY) | {"goal": "How she loses"}
_HER, _OTHERS = "the voter", "voters"
_MOST_NOTES = 6
_LONGEST_TERM = 48


class _Route(NamedTuple):
    step: str
    source: str
    target: str
    known: bool
    """The coercer sees or sends such a message."""


@dataclass
class _Fold:
    """Messages that one arrow stands for."""

    route: _Route
    telling: bool
    as_ordered: bool
    """The voter passes on what the coercer gave her."""
    messages: list[Delivery] = field(default_factory=list)


@dataclass
class _Step:
    """A row of the chart."""

    folds: tuple[_Fold | None, _Fold | None]
    first_difference: bool = False
    giveaway: bool = False

    @property
    def differs(self) -> bool:
        one, other = (
            f and [(m.sender, m.receiver, m.digest) for m in f.messages] for f in self.folds
        )
        return one != other

    @property
    def differing_values(self) -> list[int]:
        """Where each run has one message, the places of the values that differ."""
        if any(fold is None or len(fold.messages) > 1 for fold in self.folds):
            return []
        one, other = (fold.messages[0].values for fold in self.folds if fold)
        return [place for place, (a, b) in enumerate(zip(one, other, strict=False)) if a != b]


def attack_part(file: Path) -> dict[str, Any]:
    """What the template shows."""
    document = read_document(file, AttackDocument, small=False, kind="attack")
    if max(len(document.obeys.messages), len(document.resists.messages)) > MAX_MESSAGES:
        raise InputError(f"{file}: a run has over {MAX_MESSAGES:,} messages; replay a smaller one")
    replay = _Replay(document)
    if len(replay.lanes) > MAX_LANES:
        raise InputError(f"{file}: it has over {MAX_LANES} kinds of party; replay a smaller one")
    whole = replay.chart(replay.steps, 1280)
    return {
        "title": document.claim,
        "attack": document,
        "glance": replay.glance(),
        "heading": whole.heading(),
        "drawing": whole.drawing(replay.title, steppable=True),
        "steps": replay.steps,
        "sides": SIDES,
        "crux": _CRUXES.get(document.ground),
    }


def glance_at(document: AttackDocument) -> str:
    """The chart of the messages that concern the voter and the coercer."""
    return _Replay(document).glance()


class _Replay:
    def __init__(self, document: AttackDocument) -> None:
        self._document = document
        self.title = f"{document.claim}: the voter obeys on the left, and resists on the right"
        self._coerced, self._owned = frozenset(document.coerced), frozenset(document.owned)
        self._members: dict[str, set[str]] = {COERCER: set(), _HER: set(), _OTHERS: set()}
        runs = (document.obeys.messages, document.resists.messages)
        for message in (message for run in runs for message in run):
            for party in (message.sender, message.receiver):
                kind = _HER if party in self._coerced else kind_of(party)
                self._members.setdefault(_OTHERS if kind == "voter" else kind, set()).add(party)
        self._members[BOARD] = self._members.pop(BOARD, set())
        self.lanes = [self._lane(*group) for group in self._members.items() if group[1]]
        groups = filter(None, self._members.values())
        self._lane_of = {
            party: lane.title
            for lane, parties in zip(self.lanes, groups, strict=True)
            for party in parties
        }
        align = _anchored if document.ground == "test" else _aligned
        self.steps = list(align(*map(self._folded, runs)))
        _mark(self.steps)

    def glance(self) -> str:
        """The drawing of the essential steps."""
        return self.chart(list(filter(self.is_essential, self.steps)), 900).drawing(self.title)

    def is_essential(self, step: _Step) -> bool:
        """Whether the step is marked, has a remark, or is the voter's or the coercer's."""
        remarked = any(m.remarks for fold in step.folds if fold for m in fold.messages)
        return step.giveaway or step.first_difference or remarked or self._concerns_them(step)

    def _concerns_them(self, step: _Step) -> bool:
        ends = {end for f in step.folds if f for end in (f.route.source, f.route.target)}
        return bool(ends & {_HER, COERCER})

    def chart(self, steps: Sequence[_Step], width: int) -> SequenceChart:
        """These steps, on the lanes that they use."""
        routes = [fold.route for step in steps for fold in step.folds if fold]
        used = {lane for route in routes for lane in (route.source, route.target)}
        lanes = [lane for lane in self.lanes if lane.title in used]
        return SequenceChart(lanes, SIDES, [*map(self._row, steps), self._ending()], width)

    def _lane(self, kind: str, parties: set[str]) -> Lane:
        if kind == COERCER:
            return Lane(COERCER, colour=RED)
        if kind == _HER:
            count = sum(kind_of(party) == "voter" for party in parties)
            return Lane(_HER, f"{count} of them" if count > 1 else "", BLUE)
        his = len(parties & self._owned)
        if kind != _OTHERS and len(parties) == 1:
            return Lane(kind, "his" if his else "")
        subtitle = f"{his} of {len(parties)} his" if his else f"{len(parties)} honest"
        return Lane("others" if kind == _OTHERS else plural(kind), subtitle)

    def _folded(self, messages: Sequence[Delivery]) -> list[_Fold]:
        """Fold the messages that one step has at one time, and those that follow on one route."""
        folds: list[_Fold] = []
        orders: set[str] = set()
        for _, burst in groupby(messages, lambda message: (message.step, message.time)):
            begun = {(fold.route, fold.telling, fold.as_ordered): fold for fold in folds[-1:]}
            for message in burst:
                known = message.seen is not None or message.sender in self._owned
                source, target = self._lane_of[message.sender], self._lane_of[message.receiver]
                if (source, target) == (COERCER, _HER):
                    orders.add(message.digest)
                as_ordered = source == _HER and target != COERCER and message.digest in orders
                key = (_Route(message.step, source, target, known), message.telling, as_ordered)
                if key not in begun:
                    folds.append(begun.setdefault(key, _Fold(*key)))
                begun[key].messages.append(message)
        return folds

    def _row(self, step: _Step) -> Row:
        first = FIRST_DIFFERENCE + ("" if self._concerns_them(step) else ", among the others")
        marks = {first: step.first_difference, GIVEAWAY: step.giveaway}
        text = " · ".join(mark for mark, applies in marks.items() if applies)
        tag = Label(text, RED if step.giveaway else AMBER) if text else None
        return Row(tuple(self._cell(fold, step) if fold else Cell() for fold in step.folds), tag)

    def _cell(self, fold: _Fold, step: _Step) -> Cell:
        route, first = fold.route, fold.messages[0]
        hers = route.source == _HER and first.named
        remarks = dict.fromkeys(remark for message in fold.messages for remark in message.remarks)
        arrow = Arrow(
            route.source,
            route.target,
            self._caption(fold, step),
            tapped=first.tapped,
            named=first.named,
            colour=RED if step.giveaway else BLUE if hers else INK,
            unseen=not route.known,
            source_unseen=route.known and not first.named and first.sender not in self._owned,
        )
        return Cell(arrow, tuple(map(self._note, list(remarks)[:_MOST_NOTES])))

    def _caption(self, fold: _Fold, step: _Step) -> str:
        """The step, why he sees an untappable one, and on a marked row the term that differs."""
        first, count = fold.messages[0], len(fold.messages)
        caption = f"({first.step})" + (f" ×{count}" if count > 1 else "")
        if fold.route.known and not first.tapped and COERCER not in fold.route[1:3]:
            way, party = ("to", first.receiver) if first.seen else ("from", first.sender)
            return f"{caption} {way} his {kind_of(party)}"
        if fold.as_ordered:
            caption += ", as ordered"
        places = step.differing_values if step.first_difference or step.giveaway else []
        if places and all(
            len(f.messages[0].values[places[0]].term) <= _LONGEST_TERM for f in step.folds if f
        ):
            return f"{caption}: {first.values[places[0]].term}"
        return caption

    def _note(self, remark: Remark) -> Label:
        if remark.party in self._owned:
            who = "He" if kind_of(remark.party) == COERCER else f"His {remark.party}"
            return Label(f"{who} {remark.text}.")
        who = "She" if remark.party in self._coerced else remark.party
        return Label(f"{who} {remark.text}.", BLUE, unseen=True)

    def _ending(self) -> Row:
        """The last row: his audit of each run, and whether she has what she wanted."""
        document, ground = self._document, self._document.ground
        obeys, resists = (
            [Label(f"His audit shows {run.audit}.", RED if ground == "outcome" else INK)]
            for run in (document.obeys, document.resists)
        )
        if not any(step.differs for step in self.steps):
            resists.append(Label("Her run is the same as if she obeys, byte for byte.", BLUE, True))
        if not document.resists.meets_goal:
            resists.append(Label("She misses her goal.", RED, unseen=True))
        elif ground == "alike":
            resists.append(Label("Her goal is met.", GREEN, unseen=True))
        tag = Label(_CRUXES[ground], RED) if ground in ("outcome", "goal") else None
        return Row((Cell(notes=tuple(obeys)), Cell(notes=tuple(resists))), tag)


def _anchored(left: list[_Fold], right: list[_Fold]) -> Iterator[_Step]:
    """The last message of a test is one message to the coercer, whoever really sent it."""
    i, j = (
        max((place for place, fold in enumerate(folds) if fold.telling), default=None)
        for folds in (left, right)
    )
    if i is not None and j is not None:
        yield from _aligned(left[:i], right[:j])
        yield _Step((left[i], right[j]))
        left, right = left[i + 1 :], right[j + 1 :]
    yield from _aligned(left, right)


def _aligned(left: list[_Fold], right: list[_Fold]) -> Iterator[_Step]:
    one, other = ([fold.route for fold in folds] for folds in (left, right))
    matcher = SequenceMatcher(None, one, other, autojunk=False)
    for change, i, i_end, j, j_end in matcher.get_opcodes():
        if change == "equal":
            yield from map(_Step, zip(left[i:i_end], right[j:j_end], strict=True))
        else:
            lone = [(fold.messages[0].time, _Step((fold, None))) for fold in left[i:i_end]]
            lone += [(fold.messages[0].time, _Step((None, fold))) for fold in right[j:j_end]]
            yield from (step for _, step in sorted(lone, key=lambda timed: timed[0]))


def _mark(steps: list[_Step]) -> None:
    if differing := next((step for step in steps if step.differs), None):
        differing.first_difference = True
    telling = [s for s in steps if s.differs and any(fold and fold.telling for fold in s.folds)]
    # Where one run has an extra message, the other's next one merely comes sooner.
    for step in [step for step in telling if None in step.folds] or telling:
        step.giveaway = True
