"""A dishonest board chains and seals other entries, and dishonest authors sign other bodies."""

import base64
import random
import shutil

import pytest

import feint
from feint.election.runner import run_plan
from feint.sim.choices import Cast
from support import cli
from support.elections import entries_of, plan_for, rewrite, signed

PLANS = {
    "civitas": plan_for("civitas", "ABC", block_size=1),
    "lee": plan_for("lee", [(Cast("A"), Cast("B")), "C"], authorities={"teller": 3, "mixer": 2}),
    "okamoto-b": plan_for("okamoto-b", "AB"),
}
# The rounds of Lee's key generation and decryption can do without a teller.
DISPENSABLE = {"lee": {"Complain", "Decr"}}
REPEATABLE = {"P3", "P6"}


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    return {
        name: (folder / name, run_plan(plan, folder / name).tally) for name, plan in PLANS.items()
    }


class Forgery:
    def __init__(self, originals, name, folder):
        source, self.tally = originals[name]
        self.name, self.folder = name, shutil.copytree(source, folder / name)
        self.entries = entries_of(self.folder)

    def audit(self, entries):
        """Whatever is done to it, a record that verifies has the true tally."""
        rewrite(self.folder, entries)
        result = feint.verify(self.folder)
        assert result.tally == (self.tally if result.valid else None)
        return result

    def place(self, step):
        return next(place for place, entry in enumerate(self.entries) if entry["step"] == step)

    def moved(self, source, target):
        entries = list(self.entries)
        entries.insert(target, entries.pop(source))
        return entries

    def first_block(self):
        return [(place, entry) for place, entry in enumerate(self.entries) if entry["block"] <= 1]


@pytest.fixture(params=PLANS)
def record(request, originals, tmp_path):
    return Forgery(originals, request.param, tmp_path)


@pytest.fixture
def civitas(originals, tmp_path):
    return Forgery(originals, "civitas", tmp_path)


def test_the_documented_chain_reproduces_the_record(record):
    before = (record.folder / "board.jsonl").read_bytes()
    result = record.audit(record.entries)
    assert (record.folder / "board.jsonl").read_bytes() == before
    assert before.endswith(b'"hash":"%b"}\n' % result.fingerprint.encode())


def test_an_entry_dropped(record):
    for place, entry in record.first_block():
        result = record.audit(record.entries[:place] + record.entries[place + 1 :])
        assert result.valid == (entry["step"] in DISPENSABLE.get(record.name, ())), entry["step"]


def test_an_entry_duplicated(record):
    for place, entry in record.first_block():
        result = record.audit([*record.entries[: place + 1], *record.entries[place:]])
        if entry["step"] not in REPEATABLE:
            assert (result.failure.entry, result.failure.author) == (place + 2, entry["author"])


def test_neighbours_exchanged(record):
    free = {"Roll", "Announce", "SignOff", "P3", "P6"}
    for place, entry in record.first_block()[:-1]:
        steps = {entry["step"], record.entries[place + 1]["step"]}
        result = record.audit(record.moved(place, place + 1))
        timed = steps & DISPENSABLE.get(record.name, set()) or any("End" in s for s in steps)
        if len(steps) == 2 and not steps & free and not timed:
            assert not result.valid, steps


def test_an_entry_moved_far(record):
    choose = random.Random(1)
    for _ in range(15):
        record.audit(record.moved(*choose.sample(range(len(record.entries)), 2)))


@pytest.mark.parametrize(
    ("name", "step", "before", "blamed"),
    [
        ("civitas", "Open", "Cred", "Open"),
        ("civitas", "SignOff", "Close", "SignOff"),
        ("civitas", "Contents", "Comm2", "Contents"),
        ("lee", "Close", "P3", "Select"),
        ("okamoto-b", "Count", "SignOff", "Count"),
        ("okamoto-b", "Close", "P3", "Count"),
    ],
)
def test_a_step_taken_too_early(originals, tmp_path, name, step, before, blamed):
    record = Forgery(originals, name, tmp_path)
    result = record.audit(record.moved(record.place(step), record.place(before)))
    assert result.failure.step == blamed


@pytest.mark.parametrize(("name", "step"), [("civitas", "Roll"), ("okamoto-b", "Announce")])
def test_a_set_up_that_goes_on_after_the_opening(originals, tmp_path, name, step):
    record = Forgery(originals, name, tmp_path)
    result = record.audit(record.moved(record.place(step), record.place("Open")))
    assert result.failure.reason == f"the polls were opened before ({step})"


@pytest.mark.parametrize(
    "blocks",
    [
        (1, 2, 3),
        (0, 2, 3),
        (0, 1, 3),
        (0, 1, 2),
        (0,),
        (),
        (0, 2, 1, 3),
        (0, 1, 2, 3, 3),
        (0, 1, 0, 2, 3),
    ],
)
def test_a_block_missing_repeated_or_out_of_order(civitas, blocks):
    entries = [entry for block in blocks for entry in civitas.entries if entry["block"] == block]
    assert not civitas.audit(entries).valid


def test_an_entry_of_another_block_does_not_stand_in(civitas):
    own, others = ([e for e in civitas.entries if e["block"] == block] for block in (1, 2))
    for entry in own:
        other = next(
            e for e in others if (e["step"], e["author"]) == (entry["step"], entry["author"])
        )
        moved, place = other | {"block": 1}, civitas.entries.index(entry)
        for stand_in in (moved, signed(civitas.folder, moved)):
            if stand_in["body"] != entry["body"] or stand_in["signatures"] != entry["signatures"]:
                entries = [*civitas.entries[:place], stand_in, *civitas.entries[place + 1 :]]
                assert not civitas.audit(entries).valid, entry["step"]


def test_a_whole_block_signed_again_as_another_does_not_count_twice(civitas):
    copy = [signed(civitas.folder, e | {"block": 3}) for e in civitas.entries if e["block"] == 2]
    kept = [e for e in civitas.entries if e["block"] < 3 or e["step"] == "Roll"]
    result = civitas.audit(kept + [entry for entry in copy if entry["step"] != "Roll"])
    assert result.failure.step == "Cred"


def test_a_block_beyond_the_last(civitas):
    extra = signed(civitas.folder, civitas.entries[-1] | {"block": 4})
    assert civitas.audit([*civitas.entries, extra]).failure.entry == len(civitas.entries) + 1


def mutated(item, choose):
    """JSON of the same form, with one part changed."""
    if isinstance(item, dict):
        key = choose.choice(list(item))
        return item | {key: mutated(item[key], choose)}
    if isinstance(item, list):
        if not item or choose.random() < 0.3:
            return choose.choice([item[1:], item + item[:1], item[::-1]])
        at = choose.randrange(len(item))
        return [*item[:at], mutated(item[at], choose), *item[at + 1 :]]
    if isinstance(item, int):
        return choose.choice([0, item + 1, 2**53 - 1])
    if "-" in item:
        return choose.choice(["", "voter", "voter-x", "voter-99", "teller-0"])
    data = base64.b64decode(item)
    at = choose.randrange(len(data))
    flipped = data[:at] + bytes([data[at] ^ 1 << choose.randrange(8)]) + data[at + 1 :]
    other = choose.choice([flipped, flipped, b"", data[:-1], data * 2, bytes(len(data))])
    return base64.b64encode(other).decode()


@pytest.mark.parametrize("rounds", [2, pytest.param(25, marks=pytest.mark.slow)])
def test_an_author_signs_a_mutated_body(record, rounds):
    # What no later entry depends on, or what the protocol sets aside.
    survivable = {"Roll", "Announce", *DISPENSABLE.get(record.name, ())}
    choose = random.Random(2)
    for place, entry in record.first_block() * rounds:
        body = entry["body"] and mutated(entry["body"], choose)
        if body != entry["body"]:
            forged = entry | {"body": body}
            if entry["signatures"] and not entry["author"].startswith("voter"):
                forged = signed(record.folder, forged)
            result = record.audit([*record.entries[:place], forged, *record.entries[place + 1 :]])
            assert not result.valid or entry["step"] in survivable, (entry["step"], body)


def test_the_command_names_the_entry_its_author_and_the_step(civitas):
    place = civitas.place("Mix1")
    entry = civitas.entries[place]
    civitas.entries[place] = signed(civitas.folder, entry | {"body": entry["body"] | {"rows": []}})
    civitas.audit(civitas.entries)
    finished = cli.feint("verify", civitas.folder, "--json")
    assert (finished.code, finished.json["valid"], finished.json["tally"]) == (1, False, None)
    assert finished.json["failure"] == {
        "entry": place + 1,
        "author": "teller-0",
        "step": "Mix1",
        "reason": "the mix took in 1 rows and put out 0",
    }
