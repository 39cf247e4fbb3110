"""The most general bodies of the letters that a side can add to a run."""

from collections.abc import Callable, Container, Iterator, Sequence
from itertools import count
from typing import Any

from feint.attacks.model.dummy import Relay, RelayStep, carried
from feint.attacks.model.free.bodies import Composer, NewHole, is_users, skeletons
from feint.attacks.model.free.script import Free, Script, holes_in, refined
from feint.attacks.model.parties import TELL
from feint.attacks.tree.lab import Lab, Node, Scopes
from feint.sim.board import Post, signed_part
from feint.sim.channels import NOBODY, Step
from feint.sim.election import BOARD
from feint.sim.values import Data
from feint.symbolic.solving.deduction import Recipes
from feint.symbolic.terms import HOLE, TEXT, VALUE, Equation, Term, constant, hole
from feint.symbolic.theories.algebra import TUPLE

_FIRST_NEW = 500
"""The holes of a new message are numbered from here, beyond those of the earlier ones."""


def new_holes(first: int = _FIRST_NEW) -> NewHole:
    """A supply of holes."""
    numbers = count(first)
    return lambda kind: hole(kind, next(numbers))


class Bodies:
    """The forms of each step's messages, as the honest runs of a setting suggest them."""

    def __init__(self, lab: Lab, honest: Sequence[Node]) -> None:
        self._lab, self._honest = lab, honest
        self._samples: dict[str, list[Data]] = {}
        self._forms: dict[str, list[Term]] = {}
        self.steps: dict[str, Step[Any]] = {}
        """The protocol's steps, and those that the setting's programs take or wait for."""
        runner = lab.runner
        looking = {party for node in honest for party in node.course.looks}
        self.listeners = looking - runner.owned - runner.hers - {BOARD}
        """The honest parties that look into their inboxes."""
        for node in honest:
            self.steps |= {k: s for k, s in node.course.steps.items() if type(s) is not RelayStep}
            if not lab.claim.demands:
                del self.steps[TELL.name]
            for (sender, _, step, body), _ in node.course.sent:
                if step is TELL and sender in lab.runner.hers:
                    continue
                if isinstance(step, RelayStep) and isinstance(body, Relay):
                    step, body = step.inner, body.body
                inner = body.body if isinstance(body, Post) else body
                self._samples.setdefault(step.name, []).append(inner)

    def devices(self, obeying: Node) -> dict[str, frozenset[str]]:
        """The honest parties that wait for her and answer nobody else, each with its steps."""
        hers, found = self._lab.runner.hers, {}
        for party in sorted(self.listeners):
            runs = [node.course for node in (obeying, *self._honest)]
            looks = [look for course in runs for look in course.looks.get(party, ())]
            sent = [
                letter for course in runs for letter, _ in course.sent if letter.sender == party
            ]
            private = all(own.receiver in hers and not own.step.channel.tapped for own in sent)
            if private and any(look.sender in hers for look in looks):
                steps = (*(look.step for look in looks), *(letter.step for letter in sent))
                # Off the honest path it may also send any other step that is open to it.
                others = (own for own in self.steps.values() if own.open_to(party))
                further = (own for own in others if own.senders or not own.posted)
                found[party] = frozenset(step.name for step in (*steps, *further) if step)
        return found

    def contents(self, step: Step[Any]) -> list[Term]:
        """The most general messages of a step."""
        if step.name not in self._forms:
            self._forms[step.name] = self._skeletons(step)
        return self._forms[step.name]

    def outgrown(self) -> bool:
        """Whether roles have asked for lengths that the forms lacked. They have them now."""
        steps = [step for step in self.steps.values() if step.name in self._forms]
        forms = {step.name: self._skeletons(step) for step in steps if self._lab.lengths}
        grown = any(len(own) > len(self._forms[name]) for name, own in forms.items())
        self._forms |= forms
        return grown

    def _skeletons(self, step: Step[Any]) -> list[Term]:
        samples, election = self._samples.get(step.name, []), self._lab.runner.election
        asked = {*self._lab.lengths} if is_users(step.body) else set()
        if asked and not samples:
            sizes = (len(election.candidates), len(election.voters_in(1)))
            asked |= {size + more for size in sizes for more in (0, 1)}
        return list(skeletons(step.body, samples, new_holes(_FIRST_NEW + 2), asked))

    def letters(self, step: Step[Any]) -> list[Term]:
        """The same as they travel. The board admits none of these posts."""
        if not step.posted:
            return self.contents(step)
        author, signature = hole(TEXT, _FIRST_NEW), hole(VALUE, _FIRST_NEW + 1)
        return [TUPLE(author, content, TUPLE(signature)) for content in self.contents(step)]

    def vague(self, step: Step[Any]) -> Term | None:
        """A post whose whole content is a hole. It serves as long as nobody looks into it."""
        author, signature = hole(TEXT, _FIRST_NEW), hole(VALUE, _FIRST_NEW + 1)
        return TUPLE(author, hole(VALUE, _FIRST_NEW + 2), TUPLE(signature)) if step.posted else None

    def spelt_out(self, script: Script) -> Script:
        """The script with the fields of its step in place of each vague content."""
        values: dict[Term, Term] = {}
        for atom in script:
            step = self.steps.get(carried(atom.step))
            if isinstance(atom, Free) and step and step.posted:
                post = atom.recipe if step.name == atom.step else atom.recipe.args[1]
                if post.args[1].symbol is HOLE:
                    new = new_holes(_FIRST_NEW * (len(values) + 1))
                    values[post.args[1]] = next(skeletons(step.body, [], new))
        return refined(script, values)

    def authors(self, step: Step[Any], node: Node) -> list[str]:
        """Those in whose name the board takes posts of a step."""
        if not step.channel.named:
            return [NOBODY]
        board, parties = node.played.network.board, self._lab.runner.names.parties
        return [name for name in parties if step.open_to(name) and board.verifying_key(name)]

    def posts(
        self,
        step: Step[Any],
        author: str,
        node: Node,
        solve: Callable[[list[Equation], Term], list[Recipes]],
    ) -> Iterator[tuple[Term, Recipes]]:
        """The posts in an author's name that the board may admit, each with the filling for it."""
        lab, signature = self._lab, hole(VALUE, _FIRST_NEW + 1)
        for content in self.contents(step):
            if author == NOBODY:
                yield TUPLE(constant(author), content, TUPLE()), {}
                continue
            post, network = TUPLE(constant(author), content, TUPLE(signature)), node.played.network
            body = Composer(lab.suite, lab.suite).body(content, step.body, (), ())
            data = signed_part(network.election, network.block, step, author, body)
            lab.suite.missed = equations = list[Equation]()
            claim = (network.board.verifying_key(author), data, signature)
            passes = lab.runner.suite.check_signatures((claim,))[0]
            lab.suite.missed = []
            for filling in [{}] if passes else [f for e in equations for f in solve([e], post)]:
                yield post, filling


def solver_for(
    lab: Lab, scopes: Scopes, view: Sequence[Term], secret: Container[Term], length: int
) -> Callable[[list[Equation], Term], list[Recipes]]:
    """Solves for the holes of a new body, which is made from so much of a view."""

    def solve(equations: list[Equation], body: Term) -> list[Recipes]:
        own = {**dict.fromkeys(holes_in(body), length), **scopes}
        return lab.solutions(equations, own, view, secret)

    return solve
