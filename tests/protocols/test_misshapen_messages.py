"""A field of the wrong shape costs its sender's ballot, and nothing else."""

import base64
from dataclasses import replace

import pytest

import feint
from feint.election.runner import run_plan
from feint.protocols.catalogue import PROTOCOLS
from feint.protocols.okamoto import messages as okamoto
from feint.protocols.okamoto.voting import signed_pledge
from feint.sim.board import Post
from feint.sim.process import Stopped
from feint.sim.shapes import ListOf, shapes_of
from feint.sim.values import Message, Sort
from support.cli import ROOT
from support.elections import (
    blamed,
    deviating,
    entries_of,
    plan_for,
    play,
    real_suite,
    rewrite,
    tally_of,
)
from support.misshapen import Foreign, paths_in, sending, spoiled

STORED = ROOT / "tests" / "records" / "misshapen"
WRONG_TYPES = (
    *(7, -1, 2**70, True, 1.5, None, "", "junk", "\ud800", b"", (), (7,), [b"x"], {"a": b"x"}),
    *(Message(), Foreign("text", 1), object(), lambda part: (part,), lambda part: [part]),
)
FIELDS = [
    pytest.param(name, step.name, path, id=f"{name} {step.name} {'.'.join(map(str, path))}")
    for name, protocol in PROTOCOLS.items()
    for step in protocol.steps
    if step.open_to("voter-1")
    for path in paths_in(step.body)
]


def near_misses(me, part):
    """What resembles the part: another length, another sort, or the same spelt another way."""
    if isinstance(part, Message):
        return [part.parts(), part.parts()[1:]]
    if isinstance(part, str):
        return [part + "?", part.encode()]
    lengths = [part[:-1], part + part[:1]]
    if isinstance(part, tuple):
        return [*lengths, list(part)]
    sorts = [me.fresh(sort, "odd") for sort in (Sort.SCALAR, Sort.PLAINTEXT, Sort.SIGNATURE)]
    return [*lengths, *sorts, bytearray(part), base64.b64encode(part).decode(), b"\xff" * len(part)]


def variants(me, data, path):
    found = []
    spoiled(data, path, lambda part: found.extend(near_misses(me, part)))
    return [spoiled(data, path, odd) for odd in (*WRONG_TYPES, *found)]


def run_and_verify(plan, folder):
    """The audit of the plan's record, which must say what the run said."""
    live, stored = run_plan(plan, folder, workers=1), feint.verify(folder, workers=1)
    assert (stored.failure, stored.tally, stored.fates) == (live.failure, live.tally, live.fates)
    return stored


@pytest.mark.parametrize(("protocol", "step", "path"), FIELDS)
def test_a_number_in_any_field_costs_that_ballot_alone(protocol, step, path, tmp_path):
    plan = sending(plan_for(protocol, "AB", authorities=1), step, path, 7)
    result = run_and_verify(plan, tmp_path)
    assert (result.failure, result.warnings, result.tally) == (None, (), tally_of("A"))


@pytest.mark.parametrize(("protocol", "step", "path"), FIELDS)
def test_every_field_that_a_voter_sends(protocol, step, path, tmp_path):
    def send_variants(me, letter):
        for body in variants(me, letter.body, path):
            me.emit(letter._replace(body=body))

    plan = deviating(plan_for(protocol, "AB", authorities=1), "voter-1", step, send_variants)
    result = run_and_verify(plan, tmp_path)
    assert (result.failure, result.warnings, result.tally) == (None, (), tally_of("A"))


@pytest.mark.parametrize("protocol", ["lee", "okamoto-a"])
@pytest.mark.parametrize("field", ["author", "body", "signatures"])
def test_every_field_of_the_post_around_a_ballot(protocol, field, tmp_path):
    def send_variants(me, letter):
        post = me.finish(letter).body
        for odd in WRONG_TYPES:
            if (body := spoiled(post, (field,), odd)) != post:
                me.transmit(letter._replace(body=body))
        me.transmit(letter._replace(body=Post(post.author, post.body, (b"", None))))

    plan = deviating(plan_for(protocol, "AB", authorities=1), "voter-1", "P3", send_variants)
    result = run_and_verify(plan, tmp_path)
    assert (result.failure, result.warnings, result.tally) == (None, (), tally_of("A"))


@pytest.mark.parametrize(
    "pledge",
    [okamoto.Pledge(b"", b"", 7), okamoto.Pledge(b"", b"", (b"",)), (b"", b"", ()), 7],
    ids=["no list", "no elements", "a tuple", "a number"],
)
def test_a_misshapen_pledge_that_the_administrator_signed_blindly(pledge, tmp_path):
    def apply(me, letter):
        suite, admin = me.suite, me.board.of(okamoto.ANNOUNCE)[0].body
        t = me.fresh(Sort.BLINDING_FACTOR, "t", 0)
        x = suite.blind(admin.verifying, signed_pledge(me, pledge), t)
        z = suite.sign(me.signing_key, (*me.context(okamoto.P1, me.name), x))
        sealed = suite.seal(admin.sealing, me.coins("odd"), (x, z))
        me.emit(letter._replace(body=replace(letter.body, sealed=sealed)))

        def post():
            grant = yield from me.receive(okamoto.P2, "administrator")
            signature = suite.unblind(admin.verifying, grant.signed, t)
            me.post(okamoto.P3, okamoto.Ballot(pledge, signature))

        me.spawn(post())
        raise Stopped

    plan = deviating(plan_for("okamoto-a", "AB", authorities=1), "voter-1", "P1", apply)
    result = run_and_verify(plan, tmp_path)
    assert (result.failure, result.tally, result.fates["bad signature"]) == (None, tally_of("A"), 0)


@pytest.mark.parametrize(
    ("protocol", "rejected"),
    [
        # vote_proof=7; credential="junk"; a vote that is a list with a message in it
        ("civitas", {"bad proof": 3}),
        # signature=7; ciphertext=""
        ("lee", {"bad signature": 2}),
        # the right signature, as base64 text
        ("lee-extended", {"bad signature": 1}),
        # key=7 and key="junk" in (P5); signature=7
        ("okamoto-a", {"unopened": 2, "bad signature": 1}),
        # pledge=None; share_keys={"a": 1.5}
        ("okamoto-b", {"bad signature": 2}),
    ],
)
def test_a_record_of_the_first_release_is_valid_with_the_fates_of_its_run(protocol, rejected):
    result = feint.verify(STORED / protocol, workers=1)
    assert (result.failure, result.warnings, result.tally) == (None, (), tally_of("A"))
    assert {fate: n for fate, n in result.fates.items() if n} == rejected | {"counted": 1}


@pytest.mark.parametrize(
    ("protocol", "step", "field", "odd", "reason"),
    [
        ("civitas", "Contents", "ballots", 7, "form"),
        ("civitas", "Contents", "ballots", [7], "form"),
        ("civitas", "Mix1", "proof", 7, "form"),
        ("okamoto-a", "P6", "share_key", 7, "form"),
        ("okamoto-a", "P6", "key", "junq", "signature"),
        ("lee", "P3", "signature", 8, "signature"),
    ],
)
def test_a_stored_post_still_answers_for_its_own_fields_and_its_signature(
    protocol, step, field, odd, reason, tmp_path
):
    (tmp_path / "election.json").write_bytes((STORED / protocol / "election.json").read_bytes())
    entries = entries_of(STORED / protocol)
    entry = next(entry for entry in entries if entry["step"] == step)
    entry["body"][field] = odd
    rewrite(tmp_path, entries)
    failure = feint.verify(tmp_path, workers=1).failure
    assert (failure.entry, failure.step) == (entries.index(entry) + 1, step)
    assert reason in failure.reason


@pytest.mark.parametrize("odd", [7, None, "junk"])
@pytest.mark.parametrize(
    ("protocol", "party", "step"),
    [
        ("civitas", "box-0", "Contents"),
        ("civitas", "registrar-0", "Cred"),
        ("lee", "mixer-0", "Mix"),
        ("okamoto-a", "commission", "Count"),
    ],
)
def test_an_authority_is_blamed_for_a_misshapen_post_of_its_own(protocol, party, step, odd):
    def spoil(me, letter):
        shapes = shapes_of(letter.step.body)
        field = next(name for name, shape in shapes.items() if isinstance(shape, ListOf))
        me.emit(letter._replace(body=spoiled(letter.body, (field,), odd)))

    plan = deviating(plan_for(protocol, "A", authorities=1), party, step, spoil)
    assert blamed(play(plan, real_suite(plan)).fault) == (party, step)
