"""The definition, on systems small enough to write out. A run is (program, view, level, γ)."""

import pytest

from feint.symbolic.coercion import Condition, Trial, Verdict, decide, examine
from feint.symbolic.errors import Undecided


class Table:
    def __init__(self, *runs, opaque=()):
        self._runs, self._opaque = runs, opaque

    def runs(self, voter):
        return [run for run in self._runs if run[0] == voter]

    def look_alike(self, run, voter, within):
        if run[1] in self._opaque:
            raise Undecided("opaque")
        return next((r for r in self.runs(voter) if r[1] == run[1] and within(r)), None)


def examined(system, levels=1):
    alphas = [lambda run, k=k: run[2] >= k for k in range(levels + 1)]
    return examine(system, "v", "w", alphas, lambda run: run[3])


def test_each_run_in_alpha_gets_a_witness_which_may_lie_outside_it():
    result = examined(Table(("v", "x", 1, False), ("w", "x", 0, True), ("w", "y", 0, True)))
    assert result.violated is None
    assert [(o.condition, o.witness) for o in result.met] == [("i", ("w", "x", 0, True))]


@pytest.mark.parametrize(
    ("extra", "condition"),
    [
        (("v", "y", 1, False), Condition.OBEYING_IS_DENIABLE),
        (("w", "y", 1, True), Condition.RESISTING_IS_DENIABLE),
        (("w", "x", 0, False), Condition.GOAL_IS_MET),
    ],
)
def test_one_run_breaks_each_condition(extra, condition):
    violated = examined(Table(("v", "x", 1, False), ("w", "x", 1, True), extra)).violated
    assert (violated.condition, violated.run) == (condition, extra)


def test_the_graded_form_wants_a_witness_one_level_down():
    run = ("v", "x", 2, False)
    assert examined(Table(run, ("w", "x", 1, True)), levels=2).violated is None
    assert examined(Table(run, ("w", "x", 0, True)), levels=2).violated.level == 2


def test_doubt_gives_way_to_a_violation_and_never_to_success():
    runs = [("v", "x", 1, False), ("w", "x", 1, True)]
    with pytest.raises(Undecided):
        examined(Table(*runs, opaque="x"))
    assert examined(Table(*runs, ("w", "y", 1, True), opaque="x")).violated.condition == "ii"


def decision(table, aims="ab", family="pq"):
    """`table` gives each counter-strategy's fate for each aim; the rest succeed."""

    def trial(strategy, batch):
        for aim in batch:
            if fate := table.get(strategy + aim):
                refutation = strategy + aim if fate == "refuted" else None
                return Trial(stopped_at=aim, refutation=refutation, doubt=fate)
        return Trial(dict.fromkeys(batch, strategy))

    return decide(aims, family, trial)


def test_each_aim_may_have_its_own_counter_strategy():
    result = decision({"pa": "refuted", "qb": "refuted"})
    assert (result.verdict, result.proofs) == (Verdict.HOLDS, {"a": "q", "b": "p"})


def test_the_coercer_wins_only_if_the_whole_family_fails_for_one_aim():
    result = decision({"pb": "refuted", "qb": "refuted"})
    assert (result.verdict, result.refutations) == (Verdict.FAILS, ["pb", "qb"])


def test_a_counter_strategy_in_doubt_leaves_the_claim_undecided():
    assert decision({"pb": "refuted", "qb": "too deep"}).verdict is Verdict.UNDECIDED
    assert decision({}, aims="").verdict is Verdict.UNDECIDED
    assert decision({}, family="").verdict is Verdict.UNDECIDED
