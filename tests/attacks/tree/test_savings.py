"""What a tree leaves out is redundant: it has fewer runs, and the same things happen in them.

Each saving is also overdone on purpose, to show that the comparison would notice.
"""

import math

import pytest

from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.claim import OBEY
from feint.attacks.model.observation import counts_of
from feint.attacks.model.orders import moved
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.tree import walk
from feint.attacks.tree.additions import Additions
from feint.attacks.tree.conducts import conducts_of, dictations, environments_of
from feint.attacks.tree.cornering import Corner, Cornering, corner
from feint.attacks.tree.dead_letters import DeadLetters
from feint.attacks.tree.kin import Kin
from feint.attacks.tree.lab import Lab, OutOfTime
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.merging import Merges
from feint.attacks.tree.quest import Quest
from feint.files.claims import find_claim
from feint.symbolic.terms import VALUE, constant, hole
from support.cases import case, edited
from support.generated import Features, claim_with
from support.trees import first_tree


def runs_in_first_tree(monkeypatch, features, patches):
    """For each run, all that he sees and the audit counts, and the order of the mix."""
    seen, run = [], Lab.run

    def logged(lab, voter, *arguments):
        node = run(lab, voter, *arguments)
        channels = enumerate(node.played.channels)
        others = tuple(own for at, own in channels if at not in node.course.echoes)
        counts = tuple(counts_of(node.played.observation.outcome).items())
        seen.append((voter.goal, others, counts, moved(node.environment)))
        return node

    with monkeypatch.context() as patched:
        for patch in ((Lab, "run", logged), *patches):
            patched.setattr(*patch)
        assert not first_tree(claim_with(features)).threat
    return seen


@pytest.mark.slow
def test_dead_letters_save_runs_and_hide_nothing(monkeypatch):
    features, off = Features(desks=("password", "window")), (DeadLetters, "errors", lambda *_: None)
    some, every = (runs_in_first_tree(monkeypatch, features, own) for own in ([], [off]))
    assert (len(some) < len(every), {*some}) == (True, {*every})


def test_a_letter_is_dead_only_in_the_state_in_which_it_was(monkeypatch):
    flawed = Features(desks=("window",), flaw="window")
    assert first_tree(claim_with(flawed)).threat
    monkeypatch.setattr(DeadLetters, "_surroundings", lambda *_: 0)
    assert not first_tree(claim_with(flawed)).threat


@pytest.mark.slow
def test_kins_save_runs_and_hide_nothing(monkeypatch):
    monkeypatch.setattr(Additions, "_withheld", lambda _: ())
    monkeypatch.setattr(Additions, "_sent", lambda *_: ())
    off, overdone = ((walk, "likeness", lambda *_, key=key: key) for key in (None, 0))
    some, every, fewer = (
        runs_in_first_tree(monkeypatch, Features(mixes=True, policy="last"), own)
        for own in ([], [off], [overdone, (Kin, "broken_up", lambda _: [])])
    )
    assert (len(some) < len(every), {*some}) == (True, {*every})
    assert {*fewer} < {*every}


def cornering(claim, edits=2):
    """Her tree against the first dictator, whose candidate she does not want."""
    setting, shown = claim.settings[0], Cornering()
    coercer = conducts_of(claim, setting)[dictations(claim, setting)[0]]
    runner, obeying = Runner(setting, coercer), VoterProgram(OBEY, ())
    inside = (e for e in environments_of(setting) if runner.play(obeying, e).is_in(claim.alpha))
    for _ in corner(claim, Corner(0, coercer, 0, next(inside)), edits, math.inf, shown):
        pass
    assert shown.doubt is None
    return shown


@pytest.mark.slow
def test_merging_her_attempts_keeps_her_way_out(monkeypatch):
    claim = find_claim(case("echo"))()
    assert not cornering(claim).cornered
    monkeypatch.setattr(Merges, "was_reached", lambda _, attempt, *a, **k: len(attempt.moves) > 1)
    assert cornering(claim).cornered


@pytest.mark.parametrize("merges", [True, False])
def test_attempts_merge_at_a_mix_only_if_nothing_else_knows_its_order(
    monkeypatch, tmp_path, merges
):
    line = "    mixed = yield from fm.mix("
    peek = "    me.name == TELLER and me.order(SHUFFLE, len(rows))\n" * (not merges)
    file = edited(tmp_path, "rerandomising", line, peek + line)
    states, run = [], Quest.run

    def logged(*arguments):
        node = run(*arguments)
        if node.played.honest_mixes and node.course.late is not None:
            states.append(node.played.network.at_mix)
            raise OutOfTime
        return node

    monkeypatch.setattr(Quest, "run", logged)
    with pytest.raises(OutOfTime):
        cornering(find_claim(file)())
    assert (states != [None]) == merges


def test_she_is_not_cornered_with_a_device_that_she_has_absorbed(monkeypatch):
    absorbed, devices = [], Bodies.devices
    monkeypatch.setattr(Bodies, "devices", lambda *own: absorbed.append(d := devices(*own)) or d)
    assert not cornering(CLAIMS["lee-extended/small"]).cornered
    assert [*absorbed[0]] == ["randomizer-0"]


def test_the_solver_stops_at_the_deadline():
    claim, blank = CLAIMS["lee-extended/small"], hole(VALUE, 1)
    lab = Lab(claim, Runner(claim.settings[0], claim.settings[0].coercers[0]), deadline=0)
    with pytest.raises(OutOfTime):
        lab.solutions([(blank, constant("a"))] * 2, {blank: 0}, (), ())
