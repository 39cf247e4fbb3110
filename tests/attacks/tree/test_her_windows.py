"""Her goal is to post within a window. The bounds of each are deadlines of this module."""

from dataclasses import replace

import pytest

import feint.modelling as fm
from support.toys import POST, Vote, claim_on
from support.trees import is_cornered

BELL = fm.Step("Bell", fm.Message, "voting", ("clock",), posted=True)
REPLY = fm.Step("Reply", fm.Message, "voting", ("voter",), fm.PUBLIC, to=("clock",))
FIRST, SECOND, THIRD = 600, 620, 640


class Belled(fm.Outline):
    """After the bell she must write twice, so the moments of her post meet before the end."""

    name, ballot, officials = "belled", POST, ("clock",)
    steps = (POST, BELL, REPLY, fm.CLOSE)

    def voter(self, me):
        yield from fm.cast_all(me, POST, lambda _, own: me.post(POST, Vote(own.vote)))
        yield from me.read(BELL, "clock")
        for _ in range(2):
            me.send("clock", REPLY, fm.Message())

    def clock(self, me):
        yield from me.idle(BELL.name)
        me.post(BELL, fm.Message())

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


@pytest.mark.parametrize(("start", "end"), [(FIRST, SECOND), (SECOND, THIRD), (THIRD, FIRST)])
def test_attempts_are_not_merged_if_their_posts_lie_between_other_deadlines(start, end):
    def is_met(facts, _):
        return any(start < entry.time < end for entry in facts.board.of(POST))

    timing = {("voter", "Vote"): (fm.Moment.USUAL,), ("clock", "Bell"): (fm.Moment.LAST_MINUTE,)}
    claim = claim_on(fm.Setting(Belled(), honest_voters=0, timing=timing), "")
    assert is_cornered(replace(claim, gamma=fm.Objective("", is_met)), ("a",)) == (start > end)


def test_nor_if_one_shares_its_tick_with_a_look_at_the_clock():
    class Stamping(Belled):
        def clock(self, me):
            yield from me.idle(REPLY.name)
            looked, seen = me.now, len(me.board.of(POST))
            yield from super().clock(me)
            yield from me.read(fm.CLOSE, fm.SUPERVISOR)
            if any(entry.time <= looked for entry in me.board.of(POST)[seen:]):
                me.note("safe")

    moments = {"Reply": fm.Moment.COERCER_LAST + 9, "Bell": fm.Moment.COERCER_LAST + 18}
    timing = {("voter", "Vote"): (fm.Moment.USUAL,)} | {
        ("clock", k): (v,) for k, v in moments.items()
    }
    assert not is_cornered(
        claim_on(fm.Setting(Stamping(), honest_voters=0, timing=timing), "safe"), ("a",)
    )
