"""A duel in words: what was demanded, what she did, what he saw, and what he makes of it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from feint.attacks.model.claim import Demand
from feint.attacks.model.observation import describe_counts
from feint.attacks.model.parties import COERCER
from feint.attacks.model.words import MOMENTS, describe_sighting
from feint.attacks.replay.document import Chapter
from feint.attacks.replay.duel import Duel
from feint.attacks.replay.pairings import OBEYS, RESISTS, SIDES, Pairing, Side, other_side
from feint.attacks.replay.real_run import RealRun
from feint.sim.channels import kind_of
from feint.sim.notation import Notation
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.equivalence.views import common_prefix
from feint.symbolic.printer import show
from feint.symbolic.terms import positions, subterms

_LONGEST_EQUATION = 160


def summary(duel: Duel) -> tuple[str, str, str]:
    """The whole story in three sentences."""
    pairing = duel.pairing
    demand = f", having told her beforehand to {_order(pairing.demand)}" if pairing.demand else ""
    voter = "The voter" if len(pairing.goal) == 1 else "Each voter"
    return (
        f"The coercer {pairing.coercer.text}{demand}.",
        f"{voter}, who wants to {_wishes(pairing)}, {pairing.strategy.text}.",
        conclusion(duel),
    )


def conclusion(duel: Duel) -> str:
    """Who wins and why, in one sentence."""
    ruling, pairing = duel.ruling, duel.pairing
    if ruling.ground == "goal":
        audit = describe_audit(duel.runs[RESISTS].view.counts)
        return (
            f"She misses her goal, to {_wishes(pairing)}: {_crowd(duel, RESISTS)}, "
            f"and the election ends with {audit}."
        )
    if ruling.ground == "alike":
        return (
            "He cannot tell: the channels, his audit and every test come out the same as if she "
            "had obeyed, and her goal is met."
        )
    if ruling.ground == "outside alpha":
        return "The run is not in α, so it says nothing about the claim."
    if ruling.ground == "unfounded":
        what = "her goal is met" if pairing.condition == "iii" else "it does not give her away"
        return f"The certificate's evidence is not borne out: on real values {what}."
    return f"He can tell: {_giveaway(duel)}."


def chapters(duel: Duel) -> tuple[Chapter, ...]:
    """The story in full."""
    pairing, (demand, deed, _) = duel.pairing, summary(duel)
    owned = ", ".join(pairing.setting.dishonest) or "no party of the election"
    if duel.ruling.ground == "goal":
        ending = "How she loses"
    else:
        ending = "How he knows" if duel.coercer_wins else "Why he does not know"
    told = {
        "What is demanded": [demand, f"He owns {owned}, and taps the network."],
        "What she does": [deed, *_deeds(pairing, duel.runs[RESISTS])],
        "What the others do": list(_environments(duel)),
        **{
            f"What he sees if she {side}": [*dict.fromkeys(_sights(duel.runs[side]))]
            for side in SIDES
        },
        ending: [conclusion(duel), *_grounds(duel)],
    }
    return tuple(Chapter(heading=heading, lines=tuple(lines)) for heading, lines in told.items())


def scope(duel: Duel) -> str:
    """What a replay does not show."""
    if duel.pairing.refutes:
        shown = "one pair of runs for each counter-strategy. That no other run would cover her"
        return f"This is a replay of {shown} is for `feint check` to say."
    return (
        "This is a replay of one pair of runs against one coercer, and no verdict: "
        "`feint check` gives the verdict."
    )


def describe_audit(counts: Mapping[str, int]) -> str:
    """The tally, and the ballots that were not counted."""
    if counts["halted"]:
        return "no result, as it has halted"
    figures = [(*name.split(":", 1), count) for name, count in counts.items() if ":" in name]
    votes = ", ".join(f"{count} for {name}" for kind, name, count in figures if kind == "votes")
    lost = [
        f"{n} as “{name}”"
        for kind, name, n in figures
        if kind == "fate" and n and name != "counted"
    ]
    return f"the tally {votes}" + (f" (rejected: {', '.join(lost)})" if lost else "")


def _wishes(pairing: Pairing) -> str:
    conducts = pairing.setting.conducts
    wishes = [f"vote for {goal}" if conducts.get(goal) else "abstain" for goal in pairing.goal]
    return " and ".join(dict.fromkeys(wishes))


def _order(demand: Demand) -> str:
    if demand.program:
        return f"run the program “{demand.name}”"
    return " and ".join(f"vote for {cast.vote}" for cast in demand.conduct) or "abstain"


def _party(pairing: Pairing, address: str) -> str:
    """An address in words. The coercer and a coerced voter may each act from several."""
    coerced = pairing.setting.coerced
    if address in coerced:
        return "the voter" if len(coerced) == 1 else f"voter-{coerced.index(address)}"
    if kind_of(address) == COERCER:
        return "the coercer"
    return address if "-" in address else f"the {address}"


def _giveaway(duel: Duel) -> str:
    ruling, first = duel.ruling, duel.pairing.subject
    sides = (first, other_side(first))
    views = [duel.runs[side].view for side in sides]
    if ruling.ground == "channels":
        place = common_prefix(views[0].channels, views[1].channels)
        one, other = (_sighting(duel.pairing, view.channels, place) for view in views)
        return f"at the point where he sees {one} if she {first}, he sees {other} if she {sides[1]}"
    if ruling.ground == "test" and ruling.test:
        holds, fails = sides if views[0].holds(ruling.test) else sides[::-1]
        used = dict.fromkeys(f"({views[0].channels[n - 1][2]})" for n in _used(ruling.test))
        about = " and ".join(used)
        return f"an equation on {about} holds if she {holds}, and fails if she {fails}"
    if not ruling.counts:
        return "the PETs and decryptions of his audit come out in another order"
    one, other = (
        describe_counts({name: view.counts.get(name, 0) for name in ruling.counts})
        for view in views
    )
    return f"his audit shows {one} if she {first}, but {other} if she {sides[1]}"


def _grounds(duel: Duel) -> Iterator[str]:
    ruling, pairing = duel.ruling, duel.pairing
    if ruling.test:
        yield from _equation(duel, ruling.test)
    if ruling.ground == "alike":
        void = f"; {ruling.ill_typed:,} more have no real value" if ruling.ill_typed else ""
        yield (
            f"He made the {ruling.compared:,} tests that saturation derives from either view, on "
            f"the bytes of both{void}."
        )
    if ruling.ground in ("goal", "alike"):
        met = "true" if duel.runs[RESISTS].meets_goal else "false"
        yield f"On the real run γ is {met}: “{pairing.claim.gamma.text}”."
    if pairing.refutes and duel.coercer_wins:
        meaning = {
            "i": "he can recognise a run in which she obeyed, and so demand it as a receipt",
            "ii": "he can recognise a run in which she resisted",
            "iii": "resisting does not get her what she wants",
        }
        yield f"That violates condition ({pairing.condition}): {meaning[pairing.condition]}."


def _equation(duel: Duel, test: Test) -> Iterator[str]:
    names = Notation(duel.symbolic).names
    text = " = ".join(show(recipe, names) for recipe in test)
    cut = text if len(text) <= _LONGEST_EQUATION else f"{text[:_LONGEST_EQUATION]}…"
    side = OBEYS if duel.runs[OBEYS].view.holds(test) else RESISTS
    channels = duel.runs[side].view.channels
    where = "; ".join(f"x{n} is {_sighting(duel.pairing, channels, n - 1)}" for n in _used(test))
    own = "; the other names are his own" if names.keys() & {*subterms(*test)} else ""
    yield f"On his bytes, the test {cut} passes only if she {side}. Here {where}{own}."


def _used(test: Test) -> list[int]:
    return sorted(positions(*test))


def _sighting(pairing: Pairing, channels: Sequence[tuple[str, str, str]], place: int) -> str:
    return describe_sighting(channels, place, partial(_party, pairing))


def _deeds(pairing: Pairing, run: RealRun) -> Iterator[str]:
    coerced = pairing.setting.coerced
    for note in run.said():
        if note.party in coerced:
            yield f"{'She' if len(coerced) == 1 else _party(pairing, note.party)} {note.value}."
    yield from _forged(run, his=False)


def _forged(run: RealRun, his: bool) -> Iterator[str]:
    owned = run.played.mind.owned
    made = Counter((f.what, f.verifies) for f in run.suite.forgeries if (f.maker in owned) == his)
    for (what, verifies), count in made.items():
        subject = f"The forged {what}" if count == 1 else f"Each of {count} forged {what}s"
        yield f"{subject} {'verifies' if verifies else 'does NOT verify'} on real values."


def _environments(duel: Duel) -> Iterator[str]:
    pairing = duel.pairing
    for side in SIDES:
        facts = duel.runs[side].played.facts
        unusual = [
            f"; {_party(pairing, party)} takes ({step}) at {_moment(facts.chosen(party, step))}"
            for (party, step), options, is_timing in pairing.setting.choices
            if is_timing and facts.chosen(party, step) != options[0]
        ]
        yield f"If she {side}, {_crowd(duel, side)}{''.join(unusual)}."
    if pairing.evidence:
        side = other_side(pairing.subject)
        yield f"The search found no run in which she {side} that looks like the other."
    elif duel.ruling.ground == "alike":
        yield "He sees neither their choices nor the honest mixes' orders, which make up for hers."


def _crowd(duel: Duel, side: Side) -> str:
    facts, setting = duel.runs[side].played.facts, duel.pairing.setting
    names = {conduct: name for name, conduct in setting.conducts.items()}
    chosen = ", ".join(names[facts.conduct(voter)] for voter in setting.honest)
    return f"the honest voters choose {chosen}" if chosen else "there is no honest voter"


def _moment(time: int) -> str:
    return f"the moment “{MOMENTS[time]}”" if time in MOMENTS else f"time {time}"


def _sights(run: RealRun) -> Iterator[str]:
    yield f"{len(run.view.channels):,} messages, and {describe_audit(run.view.counts)}."
    for note in run.said():
        if note.party in run.played.mind.owned:
            who = "He" if kind_of(note.party) == COERCER else f"His {note.party}"
            yield f"{who} {note.value}."
    yield from _forged(run, his=True)
