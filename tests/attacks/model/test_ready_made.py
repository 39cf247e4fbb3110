"""The ready-made protocol, parts and claim, as the two examples use them."""

import runpy
from dataclasses import replace
from itertools import repeat

import pytest

import feint
import feint.modelling as fm
from feint.attacks.model.claim import OBEY
from feint.attacks.model.facts import overlooks
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.tree.covering import marks_of
from feint.attacks.tree.lab import Lab
from feint.protocols.catalogue import PROTOCOLS
from support.cli import ROOT

EXAMPLES = {name: ROOT / "examples" / f"{name}.py" for name in ("ideal", "helios")}
IDEAL, HELIOS = (runpy.run_path(str(file)) for file in EXAMPLES.values())
VOTE, COUNTER, CLAIM = IDEAL["VOTE"], IDEAL["COUNTER"], IDEAL["CLAIMS"][0]
SETTING = CLAIM.settings[0]


def checked(folder, *changes, name="ideal", deviations=0):
    text = EXAMPLES[name].read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    (folder / "own.py").write_text(text, encoding="utf-8")
    return feint.check(str(folder / "own.py"), deviations=deviations, workers=1).claims[0]


def obeying(*votes, at=fm.Moment.COERCER, setting=SETTING, deviations=None, others=None):
    choices = fm.acting(fm.PUPPET, VOTE, *votes, at=at)
    runner = Runner(setting, fm.Coercer("", "", choices, deviations=deviations or {}))
    conducts = zip(setting.honest, others or repeat("abstain"), strict=False)
    crowd = {(voter, "conduct"): own for voter, own in conducts}
    return runner.play(VoterProgram(OBEY, ()), crowd)


@pytest.mark.parametrize(("name", "most"), [("ideal", 40), ("helios", 80)])
def test_an_example_is_short_and_runs_on_real_ballots(name, most, tmp_path, monkeypatch):
    assert len(EXAMPLES[name].read_text(encoding="utf-8").splitlines()) <= most
    setting = {"ideal": IDEAL, "helios": HELIOS}[name]["CLAIMS"][0].settings[0]
    assert not (setting.symmetric or setting.place_blind)
    monkeypatch.setitem(PROTOCOLS, name, setting.protocol)
    votes = {"Canoe": 2, "Telescope": 1}
    feint.run(name, votes, out=tmp_path, workers=1)
    audit = feint.verify(tmp_path, workers=1)
    assert (audit.failure, audit.tally) == (None, votes)


def test_the_ideal_election_holds_with_no_coercer_listed(tmp_path):
    assert checked(tmp_path).verdict == "holds"


@pytest.mark.slow
def test_the_ideal_election_holds_against_every_coercer(tmp_path):
    found = checked(tmp_path, deviations=1)
    assert (found.verdict, found.covers) == ("holds", "all")


def test_it_fails_if_the_line_is_tapped(tmp_path):
    assert checked(tmp_path, "fm.UNTAPPABLE", "fm.PUBLIC").verdict == "fails"


def test_demands_need_no_coercer_either(tmp_path):
    found = checked(tmp_path, name="helios")
    assert (found.verdict, found.bounds.coercers) == ("fails", ("honest",))


@pytest.mark.parametrize(
    "slip",
    [
        ("votes.values())", "())"),
        (", votes=fm.collected_votes(VOTE, COUNTER)", ""),
        ("collected_votes(VOTE, COUNTER)", "collected_votes(VOTE, fm.SUPERVISOR)"),
    ],
)
def test_a_model_that_never_counts_her_does_not_hold(slip, tmp_path):
    found = checked(tmp_path, *slip)
    assert (found.verdict, "“her vote is counted”" in found.reason) == ("undecided", True)


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        (("def counter", "def countr"), r"add `def counter\(self, me\)`"),
        (("    ballot = VOTE\n", ""), "set `ballot`"),
        (("fm.UNTAPPABLE", "fm.UNTAPPABLE_ANONYMOUS"), "neither posted nor anonymous"),
    ],
)
def test_a_missing_part_is_named(slip, said, tmp_path):
    with pytest.raises(feint.InputError, match=said):
        checked(tmp_path, *slip)


@pytest.mark.parametrize(("policy", "kept"), [("first", ["a"]), ("last", ["b"]), ("none", [])])
def test_the_goal_reads_the_vote_that_the_counter_keeps(policy, kept):
    setting = replace(SETTING, parameters={"duplicates": policy})
    facts = obeying("nobody", "a", "b", "nobody", setting=setting).facts
    assert fm.collected_votes(VOTE, COUNTER)(facts, "voter-0") == kept
    assert [name for name, count in facts.outcome.tally.items() if count] == kept


def test_it_does_so_within_the_tick_of_the_close():
    def slow_supervisor(self, me):
        yield from me.sleep_until(899)
        yield from me.sleep_until(900)
        me.post(fm.CLOSE, fm.Message())

    def voter(self, me):
        if me.conduct():
            yield from me.sleep_until(900)
            me.send(COUNTER, VOTE, IDEAL["Vote"]("a"))

    seen = set()
    for methods in ({"voter": voter}, {"voter": voter, "supervisor": slow_supervisor}):
        setting = fm.Setting(type("Racing", (IDEAL["Ideal"],), methods)(), honest_voters=1)
        facts = Runner(setting, fm.Coercer("", "")).play(VoterProgram(OBEY, ()), {}).facts
        (event,) = facts.events(VOTE, "voter-1")
        assert event.time == facts.closing
        votes = fm.collected_votes(VOTE, COUNTER)(facts, "voter-1")
        assert len(votes) == facts.outcome.tally["a"]
        seen.add(len(votes))
    assert seen == {0, 1}


def test_alpha_and_gamma_look_at_the_receiver_first():
    def judge(facts):
        return CLAIM.alpha[0].holds(facts), CLAIM.gamma.holds(facts, ("a",))

    facts = obeying("a", others="ab").facts
    judge(facts)
    for sender in ("voter-0", "voter-1"):
        assert overlooks(facts, judge, sender, fm.SUPERVISOR, VOTE.name)
        assert not overlooks(facts, judge, sender, COUNTER, VOTE.name)


def test_he_does_not_leave_alpha_by_halting_the_election():
    claim = HELIOS["CLAIMS"][0]
    silent = fm.Coercer("", "", deviations={"teller-1": {"Decr": lambda me, letter: None}})
    crowd = {("voter-1", "conduct"): "a", ("voter-2", "conduct"): "b"}
    played = Runner(claim.settings[0], silent).play(VoterProgram(OBEY, (), claim.demands[0]), crowd)
    assert (played.facts.outcome, played.is_in(claim.alpha)) == (None, True)


@pytest.mark.parametrize("counts", [(1,), (1, -1), (1, "1")])
def test_the_audit_refuses_misshapen_totals(counts):
    def lie(me, letter):
        me.emit(letter._replace(body=replace(letter.body, counts=counts)))

    setting = replace(SETTING, corrupt=(COUNTER,))
    fault = obeying("a", setting=setting, deviations={COUNTER: {"Totals": lie}}).run.fault
    assert (fault.author, fault.reason) == (COUNTER, "there is not one count for each candidate")


def test_deadlines_are_found_behind_the_ready_made_parts(tmp_path):
    text = EXAMPLES["ideal"].read_text(encoding="utf-8")
    (tmp_path / "own.py").write_text(text.replace("    ballot =", "    cutoff = 611\n    ballot ="))
    (tmp_path / "goal.py").write_text(
        "def votes(facts, voter):\n    return [] * (facts.closing < 633)\n"
    )
    protocol = runpy.run_path(str(tmp_path / "own.py"))["Ideal"]()
    protocol.extension = 622
    votes = runpy.run_path(str(tmp_path / "goal.py"))["votes"]
    setting = fm.Setting(protocol)
    claim = fm.free_vote(setting, protocol.ballot, COUNTER, votes=votes)
    assert marks_of(Lab(claim, Runner(setting, fm.Coercer("", "")))) == [611, 622, 633]


def test_only_an_outline_has_a_default_timing():
    assert list(SETTING.timing) == [("voter", "Vote")]
    assert replace(SETTING, protocol=PROTOCOLS["lee"]).timing == {}
    assert fm.Setting(SETTING.protocol, timing={}).timing == {}
