"""What terms cannot see: five breaks of the real protocols, and the guard against each.

Every figure and verdict in a `Gap` is computed from runs. Each break is carried out twice, with
its guard off and on. `crooks` says how the term side of a cheat is formed.
"""

from collections.abc import Callable
from dataclasses import dataclass

from feint.attacks.cheats import Cheat
from feint.attacks.compare import crooks, weakened
from feint.attacks.compare.crooks import HONEST_TELLER, TELLER, VOTER
from feint.attacks.compare.stage import CANDIDATES, Arrangement, Staged
from feint.protocols.civitas import messages as civitas
from feint.protocols.civitas.registration import credential_of, register
from feint.protocols.civitas.voting import cast_ballot
from feint.protocols.common.decryption import DECR
from feint.protocols.common.joint_key import KEY_SHARE, KGEN2
from feint.protocols.common.mixing import MIX
from feint.protocols.okamoto import messages as okamoto
from feint.sim.choices import Cast, order_label
from feint.sim.execution import Run
from feint.sim.process import Party, Program
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.twin import real, terms
from feint.sim.values import Sort
from feint.symbolic.equivalence.frames import Verdict, equivalent

_FOR_A, _FOR_B = (Cast("a"),), (Cast("b"),)
_COERCER, _TOLD, _MARK = "coercer", "told", "mark"


@dataclass(frozen=True)
class Shown:
    """Whether something came about, and what was observed."""

    holds: bool
    evidence: str


@dataclass(frozen=True)
class Gap:
    """One weakness, with what came of exploiting it."""

    name: str
    weakness: str
    guard: str
    broken: Shown
    """With the guard off, the real protocol is broken."""
    unseen: Shown
    """The terms of that same run show no break."""
    stopped: Shown
    """With the guard on, the same attempt fails."""

    @property
    def demonstrated(self) -> bool:
        """Whether all three came about."""
        return self.broken.holds and self.unseen.holds and self.stopped.holds


def zero_trapdoor(setting: Arrangement) -> Gap:
    """Two voters swap their votes. The one who is coerced shares a trapdoor of zero."""

    swapped = ((_FOR_A, _FOR_B), (_FOR_B, _FOR_A))
    off = (crooks.ZeroTrapdoor, weakened.AcceptsZeroTrapdoor)
    # The commission's secret mix undoes the swap, so both runs decrypt the same list.
    mix = (okamoto.COMMISSION, order_label(MIX.name))
    weak = [
        Staged("okamoto-a", setting.suite(*off), conducts, choices={mix: order})
        for conducts, order in zip(swapped, ((0, 1), (1, 0)), strict=True)
    ]
    guarded = [Staged("okamoto-a", setting.suite(crooks.ZeroTrapdoor), each) for each in swapped]

    def receipt(run: Staged) -> str | None:
        """The vote that a commitment on the board shows, if it is a bare g^v."""
        commitments = tuple([real(ballot.pledge.commitment) for ballot in run.posted(okamoto.P3)])
        places = run.concrete.match(tuple(map(run.concrete.constant, CANDIDATES)), commitments)
        return next((c for c, at in zip(CANDIDATES, places, strict=True) if at is not None), None)

    read = [receipt(run) for run in weak]
    verdict = equivalent(*[run.frame(()) for run in weak]).verdict
    counted = [_tally(run.run) for run in weak]
    left = [_tally(run.run) for run in guarded]
    return Gap(
        "zero-trapdoor",
        "Okamoto's shares of a trapdoor sum to zero, so G = 1",
        "reject the identity as a trapdoor key",
        Shown(
            read == ["a", "b"] and counted == [{"a": 1, "b": 1}] * 2,
            f"the commitment is g^v, a receipt: the board shows that the voter chose {read[0]!r} "
            f"in one run and {read[1]!r} in the other, and the tallies are {counted[0]} and "
            f"{counted[1]}",
        ),
        Shown(verdict is Verdict.EQUIVALENT, f"the views of the two runs are {verdict}"),
        Shown(
            left == [{"a": 0, "b": 1}, {"a": 1, "b": 0}],
            f"the ballot is not counted, so its receipt buys nothing: {_ending(guarded[0].run)}",
        ),
    )


def unblinded_pet(setting: Arrangement) -> Gap:
    """The coercer casts a ballot with the credential that he was told, times a mark of his own."""

    def coerced(honest: bool, *changes: type[ConcreteSuite]) -> Staged:
        def voter(me: Party) -> Program[None]:
            own = credential_of(me, (yield from register(me)))
            told = own if honest else me.fresh(Sort.PLAINTEXT, "fake")
            coercer = me.network.parties[_COERCER]
            mark = coercer.fresh(Sort.PLAINTEXT, _MARK)
            coercer.note(_TOLD, (told, mark))
            coercer.spawn(cast_ballot(coercer, 0, me.suite.product((told, mark)), "a"))

        programs = {_COERCER: lambda me: me.sleep_until(0), VOTER: voter}
        return Staged("civitas", setting.suite(*changes), ((), _FOR_B), programs=programs)

    def finds_mark(run: Staged) -> bool:
        """Whether some test of (PET2) decrypts to the mark, computed from the board."""
        suite, (_, mark) = run.concrete, real(run.noted(_COERCER, _TOLD))
        ballots, roll = (real(run.posted(step)[-1].rows) for step in (civitas.MIX1, civitas.MIX2))
        pairs = tuple([(ballot[0], entry[0]) for ballot in ballots for entry in roll])
        blindings = tuple([real(post.quotients) for post in run.posted(civitas.BLIND2)])
        shares = tuple([real(post.shares) for post in run.posted(civitas.PET2)])
        return mark in suite.combine(suite.join_blindings(pairs, blindings) or (), shares)

    weak = [coerced(honest, weakened.Unblinded) for honest in (True, False)]
    found = [finds_mark(run) for run in weak]
    guarded = [finds_mark(coerced(honest)) for honest in (True, False)]
    frames = [run.frame({_COERCER}, run.noted(_COERCER, _TOLD)) for run in weak]
    verdict = equivalent(*frames).verdict

    def told(finds: list[bool]) -> str:
        truth, lie = ("a PET" if each else "no PET" for each in finds)
        return f"{truth} decrypts to his mark if he has the true one, and {lie} if he has a fake"

    return Gap(
        "unblinded-pet",
        "a PET decrypts the quotient without blinding it, which gives the ratio of two credentials",
        "blind, then decrypt",
        Shown(found == [True, False], f"the coercer can test a credential: {told(found)}"),
        Shown(verdict is Verdict.EQUIVALENT, f"his views in the two cases are {verdict}"),
        Shown(guarded == [False, False], f"his test of a credential fails: {told(guarded)}"),
    )


def cancelled_blinding(setting: Arrangement) -> Gap:
    """One voter is entitled, and the other casts a ballot with a credential that he made up."""
    conducts = (_FOR_A, (Cast("b", entitled=False),))
    off = weakened.AcceptsCancelledBlinding
    weak = Staged("civitas", setting.suite(crooks.CancellingTellers, off), conducts)
    guarded = Staged("civitas", setting.suite(crooks.CancellingTellers), conducts)
    audited = weak.real_audit(setting.suite(off))
    # The tellers went on to decrypt what really passed, so the terms' own tally needs a run.
    honest = Staged("civitas", setting.suite(), conducts)
    same_terms = all(
        terms(tuple(weak.posted(step))) == terms(tuple(honest.posted(step)))
        for step in (civitas.BLIND2, civitas.PET2)
    )
    on_terms = honest.symbolic_audit()
    return Gap(
        "cancelled-blinding",
        "all tellers choose PET exponents that sum to zero, so any two ciphertexts test equal",
        "reject an identity after blinding",
        Shown(
            _tally(audited) == {"a": 1, "b": 1},
            f"the invalid ballot counts, and the audit passes: {_ending(audited)}",
        ),
        Shown(
            same_terms and _tally(on_terms) == {"a": 1, "b": 0},
            f"the terms of the blindings and shares are {'' if same_terms else 'not '}those of "
            f"honest tellers, and give {_ending(on_terms)}",
        ),
        _halted(guarded.run, civitas.BLIND2.name),
    )


def weak_fiat_shamir(setting: Arrangement) -> Gap:
    """A teller posts a false decryption share of the first vote, with a forged proof."""
    conducts, off = (_FOR_A, _FOR_B), weakened.HashesCommitmentsOnly
    weak = Staged("civitas", setting.suite(crooks.ForgingTeller, off), conducts)
    guarded = Staged("civitas", setting.suite(crooks.ForgingTeller), conducts)
    audited, on_terms = weak.real_audit(setting.suite(off)), weak.symbolic_audit()
    false_share = {TELLER: {DECR.name: Cheat("false-share")}}
    as_nonce = Staged("civitas", setting.suite(), conducts, deviations=false_share).symbolic_audit()
    return Gap(
        "weak-fiat-shamir",
        "a proof's challenge hashes only its commitments, so false statements have proofs",
        "hash the context and the whole statement",
        Shown(
            _tally(audited) == {"a": 0, "b": 1},
            f"a vote for 'a' vanishes, and the audit passes: {_ending(audited)}",
        ),
        Shown(
            _tally(on_terms) == {"a": 1, "b": 1} and as_nonce.outcome is None,
            f"the audit of the terms gives {_ending(on_terms)}; and with a nonce for the false "
            f"share, the election is {_ending(as_nonce)}",
        ),
        _halted(guarded.run, DECR.name),
    )


def rogue_key(setting: Arrangement) -> Gap:
    """A teller posts g^x divided by the other's share, so that the joint key is g^x."""

    def staged(*changes: type[ConcreteSuite]) -> Staged:
        deviations = {TELLER: {KGEN2.name: crooks.choose_key_last}}
        return Staged("civitas", setting.suite(*changes), (_FOR_A, _FOR_B), deviations=deviations)

    weak = staged(weakened.SkipsKeyCommitment, weakened.SkipsKeyProof)
    suite, secret = weak.concrete, (weak.noted(TELLER, KEY_SHARE).real,)
    roll = zip(*[post.shares for post in weak.posted(civitas.CRED)], strict=True)
    public = [weak.suite.product(tuple([share.ciphertext for share in own])) for own in roll]
    credentials = tuple([suite.decrypt(secret, each.real) for each in public])
    votes = {}
    for ballot in [real(each) for box in weak.posted(civitas.CONTENTS) for each in box.ballots]:
        (voter,) = suite.match((suite.decrypt(secret, ballot.credential),), credentials)
        vote = suite.decrypt(secret, ballot.vote)
        votes[f"voter-{voter}"] = next((c for c in CANDIDATES if suite.constant(c) == vote), None)

    frame = weak.frame({TELLER})
    secrets = [weak.noted(HONEST_TELLER, KEY_SHARE).term, *(each.term.args[0] for each in public)]
    deduced = sum(frame.deduce(term) is not None for term in secrets)
    alone = [
        _halted(staged(off).run, KGEN2.name)
        for off in (weakened.SkipsKeyProof, weakened.SkipsKeyCommitment)
    ]
    return Gap(
        "rogue-key",
        "a teller chooses its key share last, and cancels the others",
        "the commitment in (KGen1) and the proof in (KGen2)",
        Shown(
            votes == {"voter-0": "a", "voter-1": "b"},
            f"{TELLER} alone decrypts every credential and ballot on the board: {votes}",
        ),
        Shown(
            not deduced,
            f"{TELLER} can deduce {deduced} of {len(secrets)} secrets: "
            "the other's key share, and the voters' credentials",
        ),
        Shown(
            all(shown.holds for shown in alone),
            "either is enough: " + "; or ".join(shown.evidence for shown in alone),
        ),
    )


GAPS: tuple[Callable[[Arrangement], Gap], ...] = (
    zero_trapdoor,
    unblinded_pet,
    cancelled_blinding,
    weak_fiat_shamir,
    rogue_key,
)


def _tally(run: Run) -> dict[str, int] | None:
    return dict(run.outcome.tally) if run.outcome else None


def _ending(run: Run) -> str:
    if run.outcome is None:
        return f"halted by {run.fault}"
    fates = ", ".join(f"{count} {fate}" for fate, count in run.outcome.fates.items() if count)
    return f"tally {_tally(run)} ({fates})"


def _halted(run: Run, step: str) -> Shown:
    return Shown(run.fault is not None and run.fault.step == step, _ending(run))
