"""A counter-strategy, a coercer and a primitive are written in `feint.modelling` alone."""

import pytest

import feint
from support.cases import edited

PROGRAMS = """
class Exchange(fm.Forwarder):
    def heeds(self, step, peer, is_order):
        return is_order and step is VOTE and peer == COUNTER

    def on_order(self, letter: fm.Letter):
        if letter.body.vote in self.me.election.candidates:
            letter = letter._replace(body=Vote(letter.body.serial, self.goal))
        self.obey(letter)


def spoil(me, letter):
    me.emit(letter._replace(body=Vote(letter.body.serial, "nobody")))


SPOILER = fm.Coercer(
    "spoiler",
    "orders a spoilt vote",
    fm.acting(fm.PUPPET, VOTE, "a"),
    deviations={fm.PUPPET: {VOTE.name: spoil}},
)
SETTING = """
LISTED = (
    *("SETTING = ", PROGRAMS, "(DICTATOR,)", "(SPOILER,)"),
    *("gamma=", 'strategies=(fm.Strategy("own", "exchanges the vote", Exchange),), gamma='),
)

PRIMITIVE = """
Key, Wrapped = Annotated[Any, fm.Sort.SCALAR], Annotated[Any, fm.Sort.DIGEST]


class Wrapping(fm.Primitive):
    rules = ["unwrap(wrap(m, k), k) -> m"]

    @fm.operation("wrap(text, key)")
    def wrap(self, text: str, key: Key) -> Wrapped:
        "No real code."


class Ideal(fm.Protocol):
    primitives = (Wrapping,)
"""
WRAPPED = (
    *("class Ideal(fm.Protocol):\n", PRIMITIVE, "fm.UNTAPPABLE", "fm.PUBLIC"),
    *("Vote(serial, ballot.vote)", "Vote(me.suite.wrap(ballot.vote, serial), ballot.vote)"),
)


def checked(folder, *changes, **options):
    file = edited(folder, "ideal", *changes)
    return feint.check(file, **{"deviations": 0, "workers": 1, **options}).claims[0]


def test_a_written_counter_strategy_withstands_a_written_coercer(tmp_path):
    found = checked(tmp_path, *LISTED)
    assert (found.verdict, found.reason) == ("holds", "The voter exchanges the vote.")
    assert found.bounds.coercers[0] == "spoiler"


def test_the_written_coercer_defeats_a_careless_one(tmp_path):
    careless = ("if letter.body.vote in self.me.election.candidates:", "if True:")
    found = checked(tmp_path, *LISTED, *careless)
    assert (found.verdict, "orders a spoilt vote" in found.reason) == ("fails", True)


def test_what_she_does_not_heed_is_passed_on(tmp_path):
    found = checked(tmp_path, *LISTED, "return is_order and", "return not is_order and")
    assert (found.verdict, found.condition) == ("fails", "iii")


def test_a_counter_strategy_from_another_module_is_read_like_a_role(tmp_path):
    other = tmp_path / "other.py"
    other.write_text(
        "import feint.modelling as fm\n"
        "class Prying(fm.Forwarder):\n"
        "    def pry(self, letter):\n"
        "        return type(letter.body.vote)\n"
    )
    base = f'Exchange(__import__("runpy").run_path({str(other)!r})["Prying"])'
    found = checked(tmp_path, *LISTED, "Exchange(fm.Forwarder)", base, deviations=1)
    assert (found.verdict, "other.py, line 4" in found.reason) == ("undecided", True)


def test_a_primitive_with_no_real_code_is_checked_and_not_replayed(tmp_path):
    assert checked(tmp_path, *WRAPPED).verdict == "fails"
    with pytest.raises(feint.InputError, match=r"Wrapping\.wrap has no real code"):
        feint.attack(str(tmp_path / "ideal.py"))


def test_a_sort_with_no_form_is_checked_and_not_replayed(tmp_path):
    own = ("COUNTER = ", 'Own = fm.Sorts("Own", "KEY")\nCOUNTER = ')
    changes = (*WRAPPED, *own, "me.fresh(fm.Sort.SCALAR", "me.fresh(Own.KEY")
    assert checked(tmp_path, *changes).verdict == "fails"
    with pytest.raises(feint.InputError, match=r"Own\.KEY has no real values"):
        feint.attack(str(tmp_path / "ideal.py"))


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ('["wrap(x, y) -> wrap(y, x)"]', r"wrap\(x, y\) -> wrap\(y, x\): .*not subterm-convergent"),
        ('["g(x) -> g(true)"]', r"rule “g\(x\) -> g\(true\)” may not terminate"),
        ('["g(x) -> x", "g(x) -> true"]', r"“g\(x\) -> x” and “g\(x\) -> true” rewrite one"),
        ('["g(enc(m, k, r)) -> m"]', r"g\(enc\(m, k, r\)\) -> m: enc has equations"),
        ('[("g(wrap(m, k))", "m")]', r"g\(wrap\(m, k\)\).*write a rule as one text"),
        ('"g(wrap(m, k)) -> m"', "as lists"),
    ],
)
def test_a_rule_outside_the_fragment_is_refused_by_name(rules, said, tmp_path):
    with pytest.raises(feint.InputError, match=f"the rules of Wrapping: .*{said}"):
        checked(tmp_path, *WRAPPED, '["unwrap(wrap(m, k), k) -> m"]', rules)
