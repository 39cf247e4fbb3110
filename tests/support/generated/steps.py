"""The parties and steps that all generated protocols have, and shorthands for declaring more."""

from dataclasses import make_dataclass
from functools import cache

import feint.modelling as fm
from feint.sim.values import Ciphertext, PublicKey

COUNTER, OBSERVER = "counter-0", "observer-0"
BLANK = "blank"
CLOSING_TIME = 900


# Steps are compared by identity, and a coercer must serve every copy of a claim.
@cache
def step(name, sender, to, channel=fm.UNTAPPABLE, /, **fields):
    """A step from one kind of party to another, with a message of these fields."""
    return fm.Step(name, _message(name, fields), "voting", (sender,), channel, to=(to,))


@cache
def post(name, *senders, repeats=False, **fields):
    """A step for the board, by default the counter's."""
    body, senders = _message(name, fields), senders or ("counter",)
    return fm.Step(name, body, "voting", senders, posted=True, repeats=repeats)


def query(name, **fields):
    return step(name, "observer", "counter", **fields)


def answer(name, **fields):
    return step(name, "counter", "observer", **fields)


def _message(name, fields):
    return make_dataclass(name, fields.items(), bases=(fm.Message,), frozen=True)


KEY = post("Key", key=PublicKey)
RECORD = post("Record", repeats=True, voter=str, ciphertext=Ciphertext)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", ("counter",), posted=True)
RESULT = post("Result", counts=tuple[int, ...], opened=tuple[str, ...])
LEDGER = step("Ledger", "counter", "supervisor", votes=tuple[str, ...])
"""What was counted for each voter. It is there for α and γ to read."""
WORDS = answer("Words", words=tuple[str, ...])
