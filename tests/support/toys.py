"""Parts of protocols that are written to show one thing about a tree."""

from dataclasses import dataclass

import feint.modelling as fm


@dataclass(frozen=True)
class Vote(fm.Message):
    vote: str


@dataclass(frozen=True)
class Votes(fm.Message):
    votes: tuple[str, ...]


SEND = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))
POST = fm.Step(
    "Vote", Vote, "voting", (), fm.ANONYMOUS, posted=True, repeats=True, usually=("voter",)
)


def claim_on(setting, label):
    """Every run is in α, and her goal is that some party makes a note with this label."""
    always = fm.Assumption("always", lambda _: True)
    noted = fm.Objective(label, lambda facts, _: any(n.label == label for n in facts._trace.notes))
    return fm.Claim(label, label, (setting,), alpha=(always,), gamma=noted, goals=(("a",),))
