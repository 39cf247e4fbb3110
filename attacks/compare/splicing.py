"""A cheat that builds its message from other values, where those of `faults` make one up.

A made-up value is unrelated to everything. The hard cases for an abstraction are the related ones:
copies, exchanges, products and re-encryptions.
"""

from dataclasses import dataclass

from feint.attacks.cheats.tampering import invented
from feint.protocols.common.enrolment import OPEN
from feint.sim.channels import Letter
from feint.sim.process import Party
from feint.sim.shapes import parts_of, replaced
from feint.sim.values import Sort, Value

MANNERS = ("copy", "exchange", "combine", "re-encrypt")


@dataclass(frozen=True)
class Splice:
    """The party replaces one value of its message, using another of that sort that it can see.

    The numbers select the two values. Where the manner does not fit the sort, it copies.
    """

    manner: str
    target: int
    source: int

    def __call__(self, me: Party, letter: Letter) -> None:
        body = letter.body
        own = [part for part in parts_of(body) if isinstance(part[1], Sort)]
        if own:
            path, sort, old = own[self.target % len(own)]
            assert isinstance(sort, Sort)
            alike = [(at, value) for at, of, value in own if of is sort and at != path]
            if self.manner == "exchange" and alike:
                at, new = alike[self.source % len(alike)]
                body = replaced(body, at, old)
            else:
                posted = (part for entry in me.board.entries for part in parts_of(entry.body))
                seen = [value for _, value in alike] + [v for _, of, v in posted if of is sort]
                other = seen[self.source % len(seen)] if seen else old
                new = self._derived(me, letter, sort, old, other)
            body = replaced(body, path, new)
        me.emit(letter._replace(body=body))

    def _derived(self, me: Party, letter: Letter, sort: Sort, old: Value, other: Value) -> Value:
        suite, opened = me.suite, [e for e in me.board.of(OPEN) if e.step is OPEN]
        if self.manner == "combine" and sort is Sort.SCALAR:
            return suite.add((old, other))
        if self.manner == "combine" and sort in (Sort.PLAINTEXT, Sort.PUBLIC_KEY, Sort.CIPHERTEXT):
            return suite.product((old, other))
        if self.manner == "re-encrypt" and sort is Sort.CIPHERTEXT and opened:
            return suite.reencrypt(opened[0].body.key, old, invented(me, letter, Sort.SCALAR))
        return other
