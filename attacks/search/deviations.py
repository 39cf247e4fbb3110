"""The deviations from which coercers are put together.

The checker takes the honest voters up to a renaming, so no deviation singles one out: letters to
them are treated alike, and of a list only the first items are used, which are the other voters'.
"""

from collections.abc import Iterator
from functools import cached_property

from feint.attacks.model.claim import CANDIDATES, OBEY, Claim, Moment
from feint.attacks.model.dummy import Relay
from feint.attacks.model.parties import COERCER
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.search.coercing import accomplices, coercer_from, owned_in, puppets, schemer_of
from feint.attacks.search.forging import Forger, reading
from feint.attacks.search.moves import (
    Casting,
    Delay,
    Drop,
    Move,
    OnLetter,
    Repeat,
    Replace,
    Reroute,
    Timing,
)
from feint.attacks.search.recipes import Apply, Fresh, Items, Recipe, Seen, Way, seen_in
from feint.attacks.search.survey import Sent, Survey, opening
from feint.attacks.search.vocabulary import Atom, Site, Vocabulary, fields_of, sites_of
from feint.sim.channels import NOBODY, kind_of
from feint.sim.trace import Event, sighting
from feint.sim.values import Sort

NO_CANDIDATE = "mark"
_BOUND = (Sort.PROOF, Sort.SIGNATURE, Sort.DIGEST)
"""Values that speak of one statement. They are copied only between letters of one step."""


class Repertoire:
    """What the coercer of one setting may do."""

    def __init__(self, claim: Claim, survey: Survey) -> None:
        self._survey = survey
        self.environment = survey.environment
        self._setting = setting = survey.setting
        self._dummy = not claim.demands
        self._puppets = puppets(setting) if self._dummy else ()
        self._voters = (*self._puppets, *accomplices(setting))
        self._closing = survey.played.facts.closing
        self._width = setting.coerced_voters + setting.dishonest_voters
        own = survey.letters(lambda e: e.sender in (*self._puppets, *setting.dishonest))
        self.sites = [
            site
            for party in (*self._puppets, *setting.dishonest)
            for site in sites_of(party, [s for s in own if s.sender == party], setting.honest)
        ]
        early = [site for site in self.sites if site.letter.time < self._closing]
        letters = [sent for sent in own if sent.receiver not in setting.honest]
        letters += [self._as_seen(sent) for sent in survey.letters(self._is_seen)]
        self._vocabulary = Vocabulary(survey, sorted(letters, key=lambda s: s.time), early)

    def opening(self, demand: str | None, voting: bool = False) -> Move:
        """His voters' honest behaviour."""
        return opening(self._setting, demand, voting, dummy=self._dummy)

    def openings(self) -> list[Move]:
        """Each demand, without and with ballots of his own voters."""
        demands = (*CANDIDATES, None)
        return list(dict.fromkeys(self.opening(d, v) for v in (False, True) for d in demands))

    def openings_for(self, *moves: Move) -> list[Move]:
        """Where these deviations are tried: he demands the first candidate, or abstention.

        His own voters vote if a deviation concerns them.
        """
        own, rules = accomplices(self._setting), [rule for move in moves for rule in move]
        voting = any(
            party in own
            for rule in rules
            if not isinstance(rule, Timing)
            for party in (rule.party, *(rule.peers if isinstance(rule, OnLetter) else ()))
        )
        late = {site.letter.step.name for site in self.sites if site.letter.time >= self._closing}
        counting = all(isinstance(rule, OnLetter) and rule.step in late for rule in rules)
        demands = (CANDIDATES[0],) if voting or counting else (CANDIDATES[0], None)
        return list(dict.fromkeys(self.opening(demand, voting) for demand in demands))

    @cached_property
    def deviations(self) -> list[Move]:
        """Every single deviation, the plainest first."""
        first, second = CANDIDATES[0], CANDIDATES[-1]
        conducts = [((NO_CANDIDATE, True),), ((first, True), (second, True))]
        if self._setting.protocol.has_credentials:
            conducts += [((first, False),), ((first, True), (second, False))]
        moves: list[Move] = [(Casting(party=v, casts=c),) for v in self._voters for c in conducts]
        whole = [site._replace(peers=()) for site in self.sites]
        places = {(s.party, s.letter.step.name, s.peers): s for s in (*whole[::-1], *self.sites)}
        for site in sorted(places.values(), key=lambda site: (site.letter.time, len(site.peers))):
            moves += self._mishaps(site)
        for site in self.sites:
            for path, _, _ in fields_of(site.letter.body):
                moves += self._replacements(site, path)
            moves += [(Replace(**site.where, path=(), by=seen),) for seen in self._copies(site)]
        return moves

    def linked(self, move: Move) -> list[Move]:
        """The replacements of the fields that some relation ties to one which a move replaces."""
        changed = {(r.party, r.step, r.peers, r.path) for r in move if isinstance(r, Replace)}
        fields: dict[tuple[str, str, tuple[str, ...], Way], Site] = {}
        for own in self._tied:
            if not changed.isdisjoint(own):
                fields |= own
        return [
            other
            for field, site in fields.items()
            if field not in changed
            for other in self._replacements(site, field[-1], covered=False)
        ]

    @cached_property
    def _tied(self) -> list[dict[tuple[str, str, tuple[str, ...], Way], Site]]:
        return [
            {
                (site.party, seen.step, site.peers, seen.path): site
                for seen in seen_in(relation)
                if (site := self._vocabulary.site_of(seen))
            }
            for relation in self._vocabulary.relations
        ]

    def _mishaps(self, site: Site) -> Iterator[Move]:
        where, (time, sender, receiver, step, _) = site.where, site.letter
        yield (Drop(**where),)
        yield (Repeat(**where),)
        if self._involves_voter(site.letter) and time < self._closing:
            yield (Delay(**where, until=int(Moment.TOO_LATE)),)
            # Whatever his voters wait for, they must not act at a moment of the environment's.
            put_off = [
                rule.model_copy(update={"at": int(Moment.COERCER_LAST)})
                for rule in self.opening(None, True)
                if isinstance(rule, Timing) and time < rule.at == Moment.COERCER
            ]
            yield (Delay(**where, until=int(Moment.HELD_BACK)), *put_off)
        if sender in self._voters:
            others = [COERCER] if step.posted or step.open_to(COERCER) else [*self._voters]
            if receiver in owned_in(self._setting) and site.peers and COERCER not in others:
                others.append(receiver)
            yield from ((Reroute(**where, through=other),) for other in others if other != sender)

    def _replacements(self, site: Site, path: Way, covered: bool = True) -> list[Move]:
        shape = next(shape for at, shape, _ in fields_of(site.letter.body) if at == path)
        if not (isinstance(shape, Sort) and self._is_impartial(path)):
            return []
        letter, fresh = site.letter, Fresh(sort=shape.name, purpose=(*path[-1:], *path[:-1]))
        seen = [
            atom.seen
            for atom in {atom.value: atom for atom in self._atoms[::-1]}.values()
            if atom.shape is shape
            and self._comes_in_time(atom.time, letter)
            and (shape not in _BOUND or atom.seen.step == letter.step.name)
        ][::-1]
        # Towards the honest voters there is no one letter that a recipe could name.
        own = Seen(step=letter.step.name, sender=letter.sender, receiver=letter.receiver, path=path)
        recipes: list[Recipe] = [fresh, *(other for other in dict.fromkeys(seen) if other != own)]
        if shape is Sort.CIPHERTEXT:
            scalar = Fresh(sort=Sort.SCALAR.name, purpose=("randomness",))
            for key in self._encryption_keys:
                recipes += [Apply(operation="reencrypt", items=(key, c, scalar)) for c in seen]
        if (
            shape in (Sort.CIPHERTEXT, Sort.PLAINTEXT)
            and letter.receiver not in self._setting.honest
        ):
            recipes += [Apply(operation="product", items=(Items(items=(own, c)),)) for c in seen]
        lies = [Replace(**site.where, path=path, by=recipe) for recipe in recipes]
        moves: list[Move] = [(lie,) for lie in lies]
        if covered and letter.time < self._closing and (covers := self._covers(lies[0])):
            moves.insert(1, (lies[0], *covers))
        return moves

    def _copies(self, site: Site) -> list[Seen]:
        """Whole messages of the same step."""
        others = (
            atom.seen.model_copy(update={"path": ()})
            for atom in self._atoms
            if atom.seen.step == site.letter.step.name
            and not site.holds(atom.seen)
            and self._comes_in_time(atom.time, site.letter)
        )
        return list(dict.fromkeys(others))

    def _covers(self, lie: Replace) -> list[Replace]:
        vocabulary, survey = self._vocabulary, self._survey
        relations = [
            reading(relation, lambda seen: bool(vocabulary.site_of(seen)))
            for relation, own in zip(vocabulary.relations, self._tied, strict=True)
            if any(field[:2] == (lie.party, lie.step) for field in own)
        ]
        if not relations:
            return []
        secrets = [atom.seen for atom in self._atoms if atom.time < self._closing]
        read = [*secrets, *(seen for relation in relations for seen in seen_in(relation))]
        moves = (self.opening(CANDIDATES[0], True), (lie,))
        coercer = coercer_from(self._setting, "trial", moves, read)
        runner = Runner(self._setting, coercer, survey.played.runner.suite)
        me = runner.play(VoterProgram(OBEY, ()), survey.environment).network.parties[lie.party]
        return Forger(vocabulary, secrets, me, schemer_of(me)).covers(relations, [lie])

    @cached_property
    def _atoms(self) -> list[Atom]:
        return [atom for atom in self._vocabulary.atoms if self._is_impartial(atom.seen.path)]

    @cached_property
    def _encryption_keys(self) -> list[Seen]:
        keys = {call.arguments[0] for call in self._survey.calls if call.operation == "encrypt"}
        return list({a.value: a.seen for a in self._atoms[::-1] if a.value in keys}.values())

    def _is_impartial(self, path: Way) -> bool:
        return all(isinstance(key, str) or key < self._width for key in path)

    def _comes_in_time(self, time: int, letter: Sent) -> bool:
        """A letter from or to a voter can wait until the close. Others wait for their round."""
        return time <= letter.time or (self._involves_voter(letter) and time < self._closing)

    def _involves_voter(self, letter: Sent) -> bool:
        return letter.sender in self._voters or kind_of(letter.receiver) == "voter"

    def _is_seen(self, event: Event) -> bool:
        owned = owned_in(self._setting)
        relayed = isinstance(event.body, Relay)
        return (
            event.sender not in owned
            and event.receiver not in self._setting.honest
            and (self._dummy or not relayed)
            and sighting(event, owned) is not None
        )

    def _as_seen(self, sent: Sent) -> Sent:
        return sent if sent.step.channel.named else sent._replace(sender=NOBODY)
