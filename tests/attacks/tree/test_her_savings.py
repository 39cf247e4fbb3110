"""Her tree lets one run stand for others. Each such saving keeps the way out that she has."""

from dataclasses import replace

import pytest

import feint.modelling as fm
from feint.attacks.tree.imitation import Imitating
from feint.attacks.tree.quest import Quest
from support.toys import POST, Vote, claim_on
from support.trees import is_cornered

GO, TICK = (
    fm.Step(name, fm.Message, "voting", ("clock",), fm.UNTAPPABLE) for name in ("Go", "Tick")
)
ASK = fm.Step("Ask", fm.Message, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))
ANSWER = fm.Step("Answer", fm.Message, "voting", ("teller",), fm.UNTAPPABLE, to=("voter",))


class Silent(fm.Outline):
    ballot, officials, checks_shapes = POST, ("teller", "clock"), True
    steps = (POST, GO, TICK, ASK, ANSWER, fm.CLOSE)

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


class Gated(Silent):
    """The honest voter learns at tick 450 that she may go, and only then picks her moment."""

    name = "gated"

    def clock(self, me):
        yield from me.sleep_until(450)
        me.send("voter-1", GO, fm.Message())

    def voter(self, me):
        yield from me.receive(GO, "clock")
        yield from me.idle(POST.name)
        me.note("late" if me.now > 750 else "in time")

    def teller(self, me):
        yield from ()


GATED = fm.Setting(Gated(), honest_voters=1, timing={("voter", "Vote"): (200, 400, 700, 800)})


def test_moments_that_are_past_when_they_are_read_take_one_run(monkeypatch):
    moments, run = set(), Quest.run

    def logged(quest, attempt, *more):
        moments.add(attempt.box[0][0])
        return run(quest, attempt, *more)

    monkeypatch.setattr(Quest, "run", logged)
    assert is_cornered(claim_on(GATED, "never"), ("a",))
    assert moments == {200, 700, 800}
    assert not is_cornered(claim_on(GATED, "late"), ("a",))


def test_they_are_told_apart_if_the_goal_asks_which_was_chosen():
    gamma = fm.Objective("", lambda facts, _: facts.chosen("voter-1", "Vote") == 400)
    assert not is_cornered(replace(claim_on(GATED, ""), gamma=gamma), ("a",))


class Desk(Silent):
    """The teller answers her alone, and remembers how many ticks came before her question.

    That shows only if she asks again after a post.
    """

    name = "desk"

    def clock(self, me):
        for moment in (100, 200, 300):
            yield from me.sleep_until(moment)
            me.send("teller", TICK, fm.Message())

    def voter(self, me):
        yield from fm.cast_all(me, POST, lambda _, own: me.post(POST, Vote(own.vote)))

    def teller(self, me):
        ticks, asked = [], []

        def handle(letter):
            if letter.step is TICK:
                ticks.append(letter.sender)
            elif letter.step is ASK and not asked:
                asked.append(len(ticks))
                me.send(letter.sender, ANSWER, fm.Message())
            elif letter.step is ASK and me.board.of(POST):
                me.note(f"asked after {asked}")

        yield from me.serve(handle, until=fm.CLOSE)


@pytest.mark.slow
@pytest.mark.parametrize("compares_states", [True, False])
def test_private_exchanges_merge_only_if_they_leave_one_state(monkeypatch, compares_states):
    if not compares_states:
        monkeypatch.setattr(Imitating, "state_of", lambda *_: 0)
    setting = fm.Setting(Desk(), honest_voters=1, timing={("voter", "Vote"): (700,)})
    claims = (claim_on(setting, f"asked after {[count]}") for count in range(3))
    assert any(is_cornered(own, ("a",), edits=2) for own in claims) != compares_states
