"""Verdicts on every program of a side: their certificates, replays, reports and interruption."""

import json
import math
import re
import shutil
import signal
from functools import cache
from types import SimpleNamespace

import pytest

import feint as api
from feint.attacks.tree import lab
from support.cases import CASES, case, edited
from support.cli import feint
from support.cluster import local_cluster
from support.pages import words

SOUND, FLAWED, RECEIPT = "ideal_demands", "lookup", "helios_no_demands"
TRUE_VERDICTS = {
    "challenge_flag": "fails",
    "echo": "holds",
    "first_vote": "fails",
    "helios_no_demands": "fails",
    "ideal": "holds",
    "ideal_demands": "holds",
    "lookup": "fails",
    "open_board": "fails",
    "receipt": "fails",
    "rerandomising": "holds",
    "revote": "fails",
    "spot_check": "fails",
    "spot_check_control": "fails",
    "two_messages": "fails",
    "typo_event": "refused",
}
DEVIATIONS = {"two_messages": 2}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """Gives what `feint check` leaves for a case, with these options."""

    @cache
    def check(name, **options):
        out = tmp_path_factory.mktemp(name)
        (claim,) = api.check(case(name), out=out, workers=1, **options).claims
        return SimpleNamespace(claim=claim, out=out, certificate=out / claim.certificate)

    return check


def contents(folder):
    """Apart from the count of runs, as each process keeps the witnesses that it has found."""
    files = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.json")}
    return {name: re.sub(rb'"runs": \d+', b"", data) for name, data in files.items()}


def test_every_case_has_a_true_verdict():
    assert {path.stem for path in CASES.glob("*.py")} == TRUE_VERDICTS.keys()


@pytest.mark.proof
@pytest.mark.parametrize(("name", "verdict"), TRUE_VERDICTS.items())
def test_a_case_gets_its_true_verdict_and_its_replay(name, verdict, tmp_path):
    options = ("--deviations", DEVIATIONS[name]) if name in DEVIATIONS else ()
    done = feint("check", case(name), *options, "--json", "--out", tmp_path, "--workers", 1)
    assert done.code == {"holds": 0, "fails": 1, "refused": 2}[verdict]
    if verdict != "refused":
        (claim,) = done.json["claims"]
        assert (claim["verdict"], claim["covers"]) == (verdict, "all")
        replay = api.attack(case(name), certificate=tmp_path / claim["certificate"])
        assert (replay.coercer_wins, replay.as_certified) == (verdict == "fails", True)


# Workers


@pytest.mark.parametrize("name", [RECEIPT, slow(SOUND), slow(FLAWED)])
def test_two_workers_write_the_same_files(name, checked, tmp_path):
    api.check(case(name), out=tmp_path, workers=2)
    assert contents(tmp_path) == contents(checked(name).out)


@pytest.mark.slow
def test_a_cluster_writes_the_same_files(checked, tmp_path):
    pytest.importorskip("distributed")
    with local_cluster(tmp_path, 2) as dask:
        for name in (SOUND, FLAWED):
            api.check(case(name), out=tmp_path / name, scheduler=dask.address)
            assert contents(tmp_path / name) == contents(checked(name).out)


# Stopping early


@pytest.fixture(params=["interrupted", "raise --budget"])
def stop(request, monkeypatch):
    """Gives a progress callback that presses Ctrl-C, or spends the budget, within one bound."""

    def within(bound):
        def progress(stage, done, total):
            if stage.startswith(f"every coercer with {bound} free") and done < total:
                if request.param == "interrupted":
                    signal.raise_signal(signal.SIGINT)
                monkeypatch.setattr(lab, "time", SimpleNamespace(time=lambda: math.inf))

        return {"progress": progress, "budget": 10**6, "deviations": bound, "workers": 1}

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield SimpleNamespace(within=within, reason=request.param)
    signal.signal(signal.SIGINT, usual)


def test_a_search_that_completes_no_bound_has_no_verdict(stop, tmp_path):
    found = api.search(case(SOUND), out=tmp_path, **stop.within(1))
    assert (found.verdict, found.covers, found.free_messages) == ("undecided", "listed", None)
    assert (found.bounds.deviations, found.bounds.probed, found.bounds.finished) == (0, 1, False)
    assert stop.reason in found.reason
    assert [path.name for path in tmp_path.iterdir()] == ["search.json"]
    assert "An unconfirmed counter-strategy" in words(api.report(tmp_path).read_text("utf-8"))


@pytest.mark.slow
def test_a_search_that_is_stopped_holds_for_the_bound_that_it_completed(stop, tmp_path):
    found = api.search(case(SOUND), out=tmp_path, **stop.within(2))
    assert (found.verdict, found.covers, found.free_messages) == ("holds", "all", 1)
    assert (found.bounds.deviations, found.bounds.probed, found.bounds.finished) == (1, 2, False)
    assert stop.reason in found.reason
    assert (
        json.loads((tmp_path / "certificate.json").read_bytes())["programs"]["free_messages"] == 1
    )


@pytest.mark.slow
def test_a_check_that_is_stopped_is_undecided_and_says_what_it_completed(stop, tmp_path):
    (claim,) = api.check(case(SOUND), out=tmp_path, **stop.within(2)).claims
    assert (claim.verdict, claim.certificate, claim.free_messages) == ("undecided", None, None)
    assert claim.bounds.deviations == 1
    assert stop.reason in claim.reason
    assert "withstands every coercer with at most 1 free message" in claim.reason


def test_an_interrupt_stops_the_workers_and_the_claims_that_are_left():
    def interrupt(stage, done, total):
        if stage.startswith("every coercer with 1 free"):
            raise KeyboardInterrupt

    first, second = api.check([case(SOUND), case(RECEIPT)], workers=2, progress=interrupt).claims
    assert (first.verdict, first.bounds.deviations) == ("undecided", 0)
    assert (second.verdict, second.runs) == ("undecided", 0)


# Certificates


@pytest.mark.parametrize(
    ("name", "verdict", "most", "said"),
    [
        (RECEIPT, "fails", None, "fails (covers all)"),
        slow(SOUND, "holds", 1, "holds (covers all, free messages: 1)"),
    ],
)
def test_a_certificate_says_what_it_covers(name, verdict, most, said, checked):
    command = ("check", case(name), "--certificate", checked(name).certificate, "--workers", 1)
    found = feint(*command, "--json").json
    keys = ("valid", "verdict", "covers", "free_messages")
    assert [found[key] for key in keys] == [True, verdict, "all", most]
    assert said in feint(*command).out


def forged(name, file, folder, **changes):
    document = json.loads(file.read_bytes())
    document["programs"].update(changes)
    (folder / "forged.json").write_text(json.dumps(document))
    return feint("check", case(name), "--certificate", folder / "forged.json", "--workers", 1)


def cornered(*more, crowd="ab"):
    run = [[f"voter-{number} conduct", conduct] for number, conduct in enumerate(crowd, 1)]
    return {"cornered": {"run": [*run, *more], "edits": 1}}


@pytest.mark.parametrize(
    ("changes", "code", "said"),
    [
        ({}, 0, "with this file's generated programs"),
        ({"free_messages": 1}, 1, "at most 1 free messages wins"),
        ({"free_messages": 5}, 2, "at free_messages"),
        (cornered(), 1, "does not go with its verdict"),
    ],
)
def test_a_listed_holds_cannot_be_made_to_cover_all(changes, code, said, checked, tmp_path):
    listed = checked(FLAWED, deviations=0, edits=2)
    assert (listed.claim.verdict, listed.claim.covers) == ("holds", "listed")
    done = forged(FLAWED, listed.certificate, tmp_path, **changes)
    assert (done.code, said in done.out + done.err) == (code, True)


def test_a_listed_fails_cannot_be_made_to_cover_all(checked, tmp_path):
    listed = checked("echo", deviations=1, edits=0)
    assert (listed.claim.verdict, listed.claim.covers) == ("fails", "listed")
    done = forged("echo", listed.certificate, tmp_path, **cornered())
    assert (done.code, "she may be able to imitate" in done.out) == (1, True)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (cornered(crowd="aa"), "not in α"),
        (cornered(crowd="ac"), "voter-2 conduct cannot be 'c'"),
        (cornered(["voter-1 Ballot", 123]), "voter-1 Ballot cannot be 123"),
        (cornered(["teller-0 Shuffle order", [7]]), "does not permute"),
        ({"free_messages": 1}, "does not go with its verdict"),
    ],
)
def test_she_is_cornered_only_in_a_run_of_the_setting(changes, said, checked, tmp_path):
    done = forged(RECEIPT, checked(RECEIPT).certificate, tmp_path, **changes)
    assert (done.code, said in done.out) == (1, True)


# Reports


def page_of(folder, tmp_path):
    return api.report(shutil.copytree(folder, tmp_path / "copy")).read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["check", "search"])
def test_the_report_of_a_fails_has_the_attack_its_chart_and_the_receipt(command, tmp_path):
    assert feint(command, case(RECEIPT), "--workers", 1, "--out", tmp_path).code == 1
    assert feint("report", tmp_path, "--json").json["kinds"] == [command]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (
        "covers all counter-strategies",
        "What he does He acts in her name",
        "What she cannot produce",
        'his receipt is the test enc(plain("a"), Open.key',
    ):
        assert text in words(page)
    assert "How she loses</text>" in page


def test_the_report_of_a_holds_has_the_advice_and_the_bounds(checked, tmp_path):
    page = page_of(checked(SOUND).out, tmp_path)
    for text in (
        "covers all coercers with at most 1 free message",
        "Advice to the voter",
        "on his order (Vote) to counter-0",
        "Factors of a product",
    ):
        assert text in words(page)
    assert "Her goal is met.</text>" in page


@pytest.mark.slow
def test_the_chart_has_his_free_message(checked, tmp_path):
    page = page_of(checked(FLAWED).out, tmp_path)
    assert "send (Query) to counter-0 with ticket = Tickets.voters[0]" in words(page)
    assert ">(Query)" in page
    assert "His observer-0 composes this message.</text>" in page
    assert "What gives her away</text>" in page


def test_a_report_reads_no_replay_outside_its_folder(checked, tmp_path):
    found = checked(RECEIPT)
    document = json.loads((found.out / "check.json").read_bytes())
    document["claims"][0]["replay"] = str(found.out / found.claim.replay)
    (tmp_path / "check.json").write_text(json.dumps(document))
    assert "<figure" not in api.report(tmp_path).read_text(encoding="utf-8")


def test_a_verdict_stands_if_a_role_cannot_run_on_real_values(tmp_path):
    role = "def supervisor(me):\n"
    picky = f"{role}    assert not hasattr(me.fresh(fm.Sort.SCALAR, 'probe'), 'real')\n"
    path = edited(tmp_path, "open_board", role, picky)
    (claim,) = api.check(path, edits=0, out=tmp_path / "out", workers=1).claims
    assert (claim.verdict, claim.replay) == ("fails", None)
    assert "The attack" in words(api.report(tmp_path / "out").read_text(encoding="utf-8"))
