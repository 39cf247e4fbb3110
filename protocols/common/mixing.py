"""A chain of re-encryption mixes.

Each mixer in turn posts the previous list, re-encrypted and permuted, with a proof of shuffle.
"""

from dataclasses import dataclass
from functools import partial

from feint.sim.board import Entry
from feint.sim.channels import Step
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertext, Message, Proof, PublicKey, Rows


@dataclass(frozen=True)
class Mixed(Message):
    """One mixer's output."""

    rows: tuple[tuple[Ciphertext, ...], ...]
    proof: Proof


MIX = Step("Mix", Mixed, "mixing", ("mixer", "commission"), posted=True)


def mix(
    me: Party, step: Step[Mixed], mixers: tuple[str, ...], key: PublicKey, rows: Rows
) -> Program[Rows]:
    """Take one's turn in the chain, if one has a turn, and check every link."""
    for mixer in mixers:
        if mixer == me.name:
            context, order = me.context(step, mixer), me.order(step, len(rows))
            me.post(step, Mixed(*me.suite.shuffle(context, me.coins(step.name), key, rows, order)))
        (mixed,) = yield from me.gather(step, (mixer,), partial(_objection, me, key, rows))
        rows = mixed.rows
    return rows


def _objection(me: Party, key: PublicKey, before: Rows, entry: Entry[Mixed]) -> str | None:
    after = entry.body.rows
    if len(after) != len(before):
        return f"the mix took in {len(before)} rows and put out {len(after)}"
    context = me.context(entry.step, entry.author)
    if not me.suite.check_shuffle(context, key, before, after, entry.body.proof):
        return "the proof of shuffle does not verify"
    return None
