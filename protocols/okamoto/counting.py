"""The timeliness commission, the supervisor and the audit, which all follow one program.

The paper has the commission prove in zero knowledge that it published the valid votes. That is:

(Count) commission → board   for each ballot that was opened to it, the vote encrypted, with a
                             proof that it names a candidate and opens the commitment
(Mix)   commission → board   those ciphertexts, shuffled
(Decr)  commission → board   their decryption

No audit can tell a (P4) or (P5) that was dropped from one that was never sent. Either leaves a
commitment unopened, and the outcome counts those.
"""

from collections.abc import Mapping
from functools import partial

from feint.protocols.common.decryption import count_votes, decrypt
from feint.protocols.common.duplicates import without_copies
from feint.protocols.common.enrolment import CLOSE, SIGN_OFF, check_roll, polls
from feint.protocols.common.joint_key import generate_key
from feint.protocols.common.mixing import MIX, mix
from feint.protocols.common.rounds import before
from feint.protocols.okamoto import messages as m
from feint.protocols.okamoto.messages import ADMINISTRATOR, COMMISSION
from feint.protocols.okamoto.voting import shares_needed, signed_pledge
from feint.sim.board import ROLL, Entry
from feint.sim.election import SUPERVISOR, Accepted, Accusation, Outcome
from feint.sim.process import Party, Program
from feint.sim.shapes import fits
from feint.sim.values import PublicKey, Sort


def count(me: Party) -> Program[Outcome]:
    """The commission's whole program. Run by anyone else, it is the audit."""
    suite, prcs = me.suite, me.election.named("prc")
    joint = yield from generate_key(me, (COMMISSION,))  # KGen1, KGen2
    yield from check_roll(me)
    admin = yield from _administrator_keys(me)
    yield from polls(me, joint.key, (ROLL, m.ANNOUNCE))  # meanwhile P1 to P6
    reveals = [letter.body for letter in iter(partial(me.take, m.P4), None)]
    yield from me.gather(SIGN_OFF, (ADMINISTRATOR, *prcs))

    cast = before(me, m.P3, CLOSE, SUPERVISOR)
    pledges = [entry.body.pledge for entry in cast]
    claims = tuple([(signed_pledge(me, e.body.pledge), e.body.signature) for e in cast])
    signed = [i for i, ok in enumerate(suite.check_blind_signatures(admin.verifying, claims)) if ok]
    distinct = without_copies(suite, signed, [pledges[i] for i in signed])
    if len(distinct) > me.election.voters:
        surplus = cast[distinct[me.election.voters]].number
        raise Accusation(
            ADMINISTRATOR, m.P2.name, "it signed more ballots than there are voters", surplus
        )
    sound = {i: pledges[i] for i in distinct if _is_well_split(me, pledges[i])}
    ready = _with_all_receipts(me, sound)

    if me.name == COMMISSION:
        me.post(m.COUNT, _open(me, joint.key, ready, reveals))  # Count
    objection = partial(_objection, me, joint.key, ready)
    (opened,) = yield from me.gather(m.COUNT, (COMMISSION,), objection)
    rows = tuple([(ballot.ciphertext,) for ballot in opened.ballots])
    mixed = yield from mix(me, MIX, (COMMISSION,), joint.key, rows)  # Mix
    plaintexts = yield from decrypt(me, joint, tuple([row[0] for row in mixed]))  # Decr
    fates = {
        "bad signature": len(cast) - len(signed),
        "duplicate": len(signed) - len(distinct),
        "bad trapdoor": len(distinct) - len(sound),
        "unopened": len(sound) - len(rows),
        "counted": len(rows),
    }
    accepted = tuple([Accepted("", row) for row in rows])
    return Outcome(count_votes(me, plaintexts), fates, accepted=accepted)


def _administrator_keys(me: Party) -> Program[m.AdministratorKeys]:
    entry = yield from me.read(m.ANNOUNCE, ADMINISTRATOR)
    keys, is_sort = entry.body, me.suite.is_sort
    if not (
        is_sort(Sort.BLIND_VERIFYING_KEY, keys.verifying)
        and is_sort(Sort.SEALING_KEY, keys.sealing)
    ):
        raise entry.fault("a key is malformed")
    return keys


def _is_well_split(me: Party, pledge: m.Pledge) -> bool:
    """splitver, which refuses G_i = 1: such a commitment could not be reopened."""
    return (
        fits(pledge, m.Pledge, me.election.value_type)
        and len(pledge.share_keys) == me.election.authorities["prc"]
        and me.suite.is_sort(Sort.COMMITMENT, pledge.commitment)
        and me.suite.check_split(shares_needed(me.election), pledge.key, pledge.share_keys)
    )


def _with_all_receipts(me: Party, pledges: Mapping[int, m.Pledge]) -> dict[int, m.Pledge]:
    """Those for which every PRC posted (P6) before it signed off."""
    ready = dict(pledges)
    for j, prc in enumerate(me.election.named("prc")):
        posted = tuple([e.body for e in before(me, m.P6, SIGN_OFF, prc) if e.author == prc])
        wanted = tuple([m.Receipt(pledge.share_keys[j], pledge.key) for pledge in ready.values()])
        found = me.suite.match(wanted, posted)
        ready = {i: ready[i] for i, at in zip(ready, found, strict=True) if at is not None}
    return ready


def _open(
    me: Party, key: PublicKey, ready: Mapping[int, m.Pledge], reveals: list[m.Reveal]
) -> m.Count:
    """Encrypt and prove, for each ballot, the first (P4) that opens it to a candidate."""
    suite, candidates = me.suite, me.election.candidates
    reveals = [
        r for r in reveals if r.vote in candidates and suite.is_sort(Sort.SCALAR, r.randomness)
    ]
    commitments = tuple([reveal.commitment for reveal in reveals])
    alike: dict[int | None, list[m.Reveal]] = {}
    for reveal, first in zip(reveals, suite.match(commitments, commitments), strict=True):
        alike.setdefault(first, []).append(reveal)
    firsts = suite.match(tuple([pledge.commitment for pledge in ready.values()]), commitments)

    ballots = []
    for (place, pledge), first in zip(ready.items(), firsts, strict=True):
        for vote, r, _ in map(m.Reveal.parts, alike.get(first, ())):
            if suite.equal(suite.commit(vote, r, pledge.key), pledge.commitment):
                rho = me.fresh(Sort.SCALAR, "rho", place)
                ciphertext = suite.encrypt(key, suite.constant(vote), rho)
                statement = (ciphertext, pledge.commitment, pledge.key)
                context, coins = me.context(m.COUNT, COMMISSION), me.coins("po", place)
                proof = suite.prove_opening(
                    context, coins, key, candidates, statement, (vote, rho, r)
                )
                ballots.append(m.Opened(place, ciphertext, proof))
                break
    return m.Count(tuple(ballots))


def _objection(
    me: Party, key: PublicKey, ready: Mapping[int, m.Pledge], entry: Entry[m.Count]
) -> str | None:
    ballots = entry.body.ballots
    places = [ballot.place for ballot in ballots]
    if places != sorted(set(places)):
        return "a ballot is opened twice, or out of order"
    if not all(place in ready for place in places):
        return "a ballot is opened that lacks a signature, a sound trapdoor or a (P6) post"
    context = me.context(m.COUNT, COMMISSION)
    claims = [
        (context, (b.ciphertext, ready[b.place].commitment, ready[b.place].key), b.proof)
        for b in ballots
    ]
    verdicts = me.suite.check_openings(key, me.election.candidates, tuple(claims))
    if not all(verdicts):
        return f"the proof that opens ballot {places[verdicts.index(False)]} does not verify"
    return None
