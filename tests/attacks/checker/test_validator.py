"""The validator accepts what the search finds, and rejects altered certificates."""

import ast
import json
from dataclasses import replace
from functools import cache

import pytest

from feint.attacks.checker.absence import doubt_about
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.certificate import Certificate
from feint.attacks.validator import Rejected, validate_certificate
from support.claims import certificate_of, decided, small_theorem
from support.cli import ROOT

HOLDING = small_theorem("a", "abstain", timing={("voter", "P1a"): (700, 200)}, lateness=1)


@cache
def holding():
    return decided(HOLDING)


def altered(certificate, path, value):
    """The certificate with one place changed. A callable maps the old value to the new."""
    document = place = json.loads(certificate.model_dump_json())
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in parents:
        place = place[key]
    place[last] = value(place[last]) if callable(value) else value
    return Certificate.model_validate_json(json.dumps(document))


def rest(items):
    return items[1:]


PAIR = "defences.0.cases.0.pairs.0"


@pytest.mark.parametrize(
    ("path", "value", "flaw"),
    [
        ("claim", "lee/abstention", "is for lee/abstention"),
        ("verdict", "fails", "defends it"),
        ("defences", rest, "each goal"),
        ("defences", lambda d: [d[0], d[0]], "each goal"),
        ("defences.0.strategy", "obey", "no witness|outside γ|another view"),
        ("defences.0.strategy", "ignore", "another view"),
        ("defences.0.strategy", "pray", "no program called"),
        ("defences.0.cases", rest, "coercers"),
        ("defences.0.cases.0.pairs", rest, "no witness for \\(i\\)"),
        ("defences.0.cases.0.pairs", lambda pairs: pairs[:-1], "no witness for \\(ii\\)"),
        (f"{PAIR}.level", 0, "no witness"),
        (f"{PAIR}.run.voter-2 conduct", "abstain", "no witness"),
        (f"{PAIR}.witness.voter-2 conduct", "b", "another view"),
        (f"{PAIR}.witness.voter-2 conduct", "dance", "cannot be"),
        (f"{PAIR}.witness.voter-2 P1a", 701, "cannot be"),
        (f"{PAIR}.witness.coercer-0 P1a", 700, "cannot be"),
        (f"{PAIR}.witness.mixer-0 Mix order", lambda order: order[::-1], "another view"),
        (f"{PAIR}.witness.mixer-0 Mix order", [0, 0, 1], "does not permute"),
        (f"{PAIR}.witness.mixer-0 Mix order", [0], "does not permute"),
        (f"{PAIR}.witness.mixer-1 Mix order", [0, 1, 2], "no honest party's"),
        (f"{PAIR}.witness.teller-0 Decr", [1], "no choice"),
    ],
)
def test_an_altered_defence_is_rejected(path, value, flaw):
    with pytest.raises(Rejected, match=flaw):
        validate_certificate(HOLDING, altered(holding(), path, value))


def test_a_defence_does_not_carry_over_to_wider_bounds():
    wider = replace(HOLDING, settings=(replace(HOLDING.settings[0], lateness=2),))
    with pytest.raises(Rejected, match="no witness"):
        validate_certificate(wider, holding())


def test_a_defence_does_not_carry_over_to_a_stronger_goal():
    stronger = replace(HOLDING, gamma=CLAIMS["lee/abstention"].gamma)
    with pytest.raises(Rejected, match="outside γ"):
        validate_certificate(stronger, holding())


@pytest.mark.parametrize(
    ("path", "value", "flaw"),
    [
        ("verdict", "holds", "refutes it"),
        ("refutations", rest, "each counter-strategy"),
        ("refutations.0.goal", ["a"], "different goals"),
        ("refutations.0.setting", -1, "no such setting"),
        ("refutations.0.coercer", "nobody", "no program called"),
        ("refutations.0.level", 2, "no α_2"),
        ("refutations.0.condition", "ii", "not as stated"),
        ("refutations.0.condition", "iii", "one run only"),
        ("refutations.0.evidence", None, "no evidence"),
        ("refutations.0.evidence.counts", {"votes:a": 9}, "not as stated"),
        ("refutations.0.evidence.counts", {}, "same evidence"),
        ("refutations.0.evidence.test", ["x1", "x1"], "does not separate"),
        ("refutations.0.evidence.test", ["x1", "x999"], "can make"),
        ("refutations.0.evidence.test", ["x1", "(("], "can make"),
        ("refutations.0.evidence.test_holds", None, "does not separate"),
        ("refutations.0.run", {}, "outside α"),
    ],
)
def test_an_altered_refutation_is_rejected(path, value, flaw):
    name = "lee/marked-ballot"
    with pytest.raises(Rejected, match=flaw):
        validate_certificate(CLAIMS[name], altered(certificate_of(name), path, value))


def test_a_refutation_does_not_carry_over_to_a_weaker_goal():
    mended = replace(CLAIMS["okamoto/as-printed"], gamma=CLAIMS["okamoto/single-voter"].gamma)
    with pytest.raises(Rejected, match="is in γ"):
        validate_certificate(mended, certificate_of("okamoto/as-printed"))


def forged_failure(claim, *conducts, **timings):
    """The run is in α and the "nearest" differs from it, but a third looks the same."""
    run = {f"voter-{2 + n} conduct": conduct for n, conduct in enumerate(conducts)} | timings
    forged = altered(decided(replace(claim, alpha=())), "refutations.0.run", run)
    forged = altered(forged, "refutations.2.run", run)
    forged = altered(
        forged, "refutations.0.nearest", {f"voter-{n} conduct": "abstain" for n in (2, 3)}
    )
    return altered(forged, "refutations.0.evidence", {"kind": "channels", "text": ""})


@pytest.mark.parametrize("conducts", [("a", "b", "abstain"), ("abstain", "a", "b")])
def test_a_made_up_failure_of_a_claim_that_holds_is_rejected(conducts):
    claim = small_theorem("a", honest=3)
    with pytest.raises(Rejected, match="another run shows the same evidence"):
        validate_certificate(claim, forged_failure(claim, *conducts))


def test_a_made_up_failure_beyond_the_lateness_bound_is_caught_by_the_search():
    claim = small_theorem("a")
    forged = forged_failure(claim, "a", "b", **{"voter-2 P1a": 200})
    validate_certificate(claim, forged)
    assert "looks the same" in doubt_about(claim, forged.refutations[0])


def test_the_validator_imports_no_search_code():
    paths = [*(ROOT / "attacks/validator").glob("*.py"), *(ROOT / "attacks/model").glob("*.py")]
    nodes = [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]
    folders = {
        node.module.split(".")[2]
        for node in nodes
        if isinstance(node, ast.ImportFrom) and node.module.startswith("feint.attacks.")
    }
    assert folders == {"model", "validator"}
