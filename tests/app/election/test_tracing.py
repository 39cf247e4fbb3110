"""`feint run --trace`."""

import re

import pytest

from feint.election.runner import run_plan
from feint.election.trace import MAX_VOTERS, trace_plan
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.errors import InputError
from feint.sim.notation import party
from support.cli import feint
from support.elections import deviating, entries_of, plan_for


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_trace_is_that_of_the_recorded_run(protocol, tmp_path):
    plan = plan_for(protocol, "AB")
    lines = trace_plan(plan)
    run_plan(plan, tmp_path / "record", workers=1)
    entries = sorted(entries_of(tmp_path / "record"), key=lambda entry: entry["time"])
    posts = [found.groups() for line in lines if (found := re.match(r"\((\w+)\) (\S+) → B ", line))]
    signed = [post for post, entry in zip(posts, entries, strict=True) if entry["author"]]
    assert signed == [(e["step"], party(e["author"])) for e in entries if e["author"]]
    assert lines[-2].endswith("on real values and on terms: no disagreement.")


def test_messages_are_in_the_papers_notation_and_every_abbreviation_is_defined_once():
    lines = trace_plan(plan_for("civitas", "AB"))
    assert "(KGen1) T_0 → B : sig(h(pub(x_0)), k_T0)" in lines
    assert any(
        line.startswith("(Reg2) R_0 → v_1 : <s_10, r_10 + w_10, DVRP(")
        and line.endswith("[untappable]")
        for line in lines
    )
    defined = [line.split()[0] for line in lines if line.startswith("    ")]
    used = set(re.findall(r"(?<![\w.])(?:[cLPqQdu][0-9]+|K|S_[0-9]+)(?![\w.])", "\n".join(lines)))
    assert sorted(defined) == sorted(used)


def test_blocks_are_headed_and_a_halt_is_shown():
    assert {"Block 1", "Block 2"} <= set(trace_plan(plan_for("civitas", "AB", block_size=1)))
    lines = trace_plan(deviating(plan_for("civitas", "AB", block_size=1), "teller-1", "Mix1"))
    assert lines[-3].startswith("Halted by teller-1 at (Mix1)")
    assert "Block 2" not in lines


@pytest.mark.parametrize(
    ("plan", "size"),
    [
        (plan_for("lee", "A" * (MAX_VOTERS + 1)), f"has {MAX_VOTERS + 1} voters"),
        (plan_for("civitas", "A", noise=(0, 900)), "has up to 901 ballots"),
    ],
)
def test_a_plan_too_large_to_read_is_refused(plan, size):
    with pytest.raises(InputError, match=f"at most {MAX_VOTERS} voters.*{size}"):
        trace_plan(plan)


def test_the_command_prints_the_trace_before_the_result(tmp_path):
    (tmp_path / "ballots.abif").write_text("1: A > B\n1: B > A\n")
    arguments = "run", "lee", "--ballots", tmp_path / "ballots.abif", "--trace", "--workers", 1
    done = feint(*arguments)
    assert done.code == 0
    assert done.out.index("(P1) v_0 → D_0 : ") < done.out.index("Tied: A, B.")
    assert any(
        line.startswith("(P3) v_1 → B") for line in feint(*arguments, "--json").json["trace"]
    )
