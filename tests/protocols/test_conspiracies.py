"""Cheats beyond a scenario's reach: identity elements, and parties that leave their program."""

from dataclasses import replace

import pytest

from feint.election.runner import seed_of
from feint.protocols.civitas.messages import VOTE, Ballot
from feint.protocols.civitas.registration import credential_of, register
from feint.protocols.civitas.voting import send_ballot
from feint.protocols.common.enrolment import OPEN, SIGN_OFF, enrol
from feint.protocols.lee import messages as lee
from feint.protocols.okamoto import messages as okamoto
from feint.protocols.okamoto.voting import signed_pledge
from feint.sim.board import Post
from feint.sim.channels import Letter
from feint.sim.choices import Cast
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.values import Coins, Message, Sort
from support.elections import blamed, deviating, plan_for, play, real_suite, tally_of


@pytest.fixture(params=["p256", "modp2048"])
def group(request):
    return request.param


def scalar(suite, number):
    return suite.group.encode_scalars([number % suite.group.order])


def rigged(plan, **methods):
    """The plan's real suite, with some operations replaced as conspirators would."""
    return type("Rigged", (ConcreteSuite,), methods)(real_suite(plan).group_name, seed_of(plan))


def civitas_voter(*ballots):
    """Casts (whether the credential is hers, its randomness, the vote, its randomness)."""

    def program(me):
        suite, own = me.suite, credential_of(me, (yield from register(me)))
        key, context = me.board.of(OPEN)[0].body.key, me.context(VOTE)
        for n, (hers, r, vote, r2) in enumerate(ballots):
            credential = own if hers else me.fresh(Sort.PLAINTEXT, "other")
            openings = ((credential, scalar(suite, r)), (suite.constant(vote), scalar(suite, r2)))
            pair = tuple(suite.encrypt(key, *opening) for opening in openings)
            valid = suite.prove_vote(
                context, me.coins(n), key, me.election.candidates, pair[1], vote, openings[1][1]
            )
            known = suite.prove_knowledge(context, me.coins(n, 0), key, pair, openings)
            send_ballot(me, Ballot(*pair, valid, known))
            yield from me.sleep_until(me.now + 1000)

    return {"voter-0": program}


@pytest.mark.parametrize(
    ("ballots", "counted", "fate"),
    [
        ([(True, 0, "A", 5)], "B", "bad proof"),
        ([(True, 5, "A", 0)], "B", "bad proof"),
        ([(True, 5, "A", 6), (True, 5, "C", 7)], "BC", "duplicate"),
        ([(True, 5, "A", 6), (False, 5, "C", 6)], "AB", "invalid credential"),
    ],
    ids=["open credential", "open vote", "same ciphertext", "same randomness"],
)
def test_a_voter_cannot_stop_civitas_with_identities(group, ballots, counted, fate):
    plan = plan_for("civitas", "-B", group=group)
    outcome = play(plan, real_suite(plan), programs=civitas_voter(*ballots)).outcome
    assert (outcome.tally, outcome.fates[fate]) == (tally_of(counted), 1)


@pytest.mark.parametrize("junk", ["identities", "empty", "short", "not in the group"])
def test_a_malformed_civitas_ballot_is_dropped(group, junk):
    def spoil(me, letter):
        value = {
            "identities": me.suite.group.identity * 2,
            "empty": b"",
            "short": letter.body.vote[:-1],
            "not in the group": b"\xff" * len(letter.body.vote),
        }[junk]
        for field in ("credential", "vote", "vote_proof", "knowledge_proof"):
            me.emit(letter._replace(body=replace(letter.body, **{field: value})))

    plan = deviating(plan_for("civitas", "AB", group=group), "voter-0", "Vote", spoil)
    outcome = play(plan, real_suite(plan)).outcome
    assert (outcome.tally, outcome.fates["bad proof"]) == (tally_of("B"), 4)


@pytest.mark.parametrize(("fill", "fate"), [(None, "invalid vote"), (b"\xff", "bad signature")])
def test_a_voter_and_her_randomizer_cannot_stop_lee(group, fill, fate):
    def voter(me):
        yield from enrol(me)
        suite = me.suite
        ciphertext = 2 * (fill * suite.group.element_size if fill else suite.group.identity)
        device = me.network.parties["randomizer-0"].signing_key
        signature = suite.sign(device, (*me.context(lee.P2, me.name), ciphertext))
        me.post(lee.P3, lee.Ballot(ciphertext, signature))

    plan = plan_for("lee", "-B", group=group)
    outcome = play(plan, real_suite(plan), programs={"voter-0": voter}).outcome
    assert (outcome.tally, outcome.fates[fate]) == (tally_of("B"), 1)


def test_replaying_a_lee_voters_first_post_does_not_undo_her_second():
    def replayer(me):
        yield from me.sleep_until(me.network.timetable.period // 2)
        first = me.board.of(lee.P3)[0]
        me.transmit(Letter(me.name, "board", lee.P3, Post("voter-0", first.body, first.signatures)))

    run = play(plan_for("lee", [(Cast("A"), Cast("B"))]), programs={"stranger": replayer})
    assert (run.outcome.tally, run.outcome.fates["duplicate"]) == (tally_of("B"), 2)


@pytest.mark.parametrize(
    ("protocol", "shares"), [("okamoto-a", (1, 2, -3)), ("okamoto-b", (1, 2, 3))]
)
def test_a_trapdoor_of_zero_is_refused(group, protocol, shares):
    def split(suite, coins, needed, count):
        if coins.owner == "voter-0":
            return tuple(scalar(suite, share) for share in shares)
        return ConcreteSuite.split(suite, coins, needed, count)

    plan = plan_for(protocol, "AB", authorities=3, group=group)
    suite = rigged(plan, split=split)
    run = play(plan, suite)
    assert suite.group.identity in [entry.body.pledge.key for entry in run.board.of(okamoto.P3)]
    assert (run.outcome.tally, run.outcome.fates["bad trapdoor"]) == (tally_of("B"), 1)


def test_tellers_cannot_make_the_key_the_identity():
    def fresh(suite, sort, coins):
        if coins.purpose == ("x",):
            return scalar(suite, 7 if coins.owner == "teller-0" else -7)
        return ConcreteSuite.fresh(suite, sort, coins)

    plan = plan_for("civitas")
    fault = play(plan, rigged(plan, fresh=fresh)).fault
    assert (fault.step, fault.reason) == ("KGen2", "the shares of the key cancel out")


def test_dealers_cannot_make_the_key_the_identity():
    def deal(suite, context, coins, threshold, count):
        secret = suite.group.order - 7 if coins.owner == "teller-0" else 7
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(type(suite.group), "random_scalars", lambda _, stream, n: [secret] * n)
            return ConcreteSuite.deal(suite, context, coins, threshold, count)

    plan = plan_for("lee")
    fault = play(plan, rigged(plan, deal=deal)).fault
    assert (fault.step, fault.reason) == ("Deal", "the shares of the key cancel out")


def test_tellers_cannot_make_every_pet_pass():
    def stream(suite, coins, use):
        return ConcreteSuite.stream(
            suite, coins._replace(owner="all") if use == "blinding" else coins, use
        )

    def blind_quotients(suite, context, coins, pairs):
        if coins.owner == "teller-0":
            return ConcreteSuite.blind_quotients(suite, context, coins, pairs)
        draw = suite.group.random_scalars
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                type(suite.group),
                "random_scalars",
                lambda group, *arguments: [group.order - z for z in draw(*arguments)],
            )
            return ConcreteSuite.blind_quotients(suite, context, coins, pairs)

    plan = plan_for("civitas")
    fault = play(plan, rigged(plan, stream=stream, blind_quotients=blind_quotients)).fault
    assert (fault.step, fault.reason) == ("Blind1", "the tellers' blinding exponents cancel out")


def test_the_administrator_cannot_sign_more_ballots_than_there_are_voters():
    def stuff(me, letter):
        suite, key = me.suite, me.fresh(Sort.BLIND_SIGNING_KEY, "kb")
        public, t = suite.blind_verifying_key(key), me.fresh(Sort.BLINDING_FACTOR, "t")
        pledge = okamoto.Pledge(
            me.fresh(Sort.COMMITMENT, "m"), me.fresh(Sort.TRAPDOOR_KEY, "G"), ()
        )
        signed = suite.blind_sign(key, suite.blind(public, signed_pledge(me, pledge), t))
        me.post(okamoto.P3, okamoto.Ballot(pledge, suite.unblind(public, signed, t)))
        me.emit(letter)

    run = play(deviating(plan_for("okamoto-a", "A"), "administrator", "P2", stuff))
    assert blamed(run.fault) == ("administrator", "P2")


def test_the_commission_cannot_count_a_ballot_that_a_prc_did_not_acknowledge():
    def open_anyway(me, letter):
        suite, pledge = me.suite, me.board.of(okamoto.P3)[0].body.pledge
        key, rho = me.board.of(OPEN)[0].body.key, me.fresh(Sort.SCALAR, "rho")
        r = suite.fresh(Sort.SCALAR, Coins("voter-0", ("r", 0)))
        ciphertext = suite.encrypt(key, suite.constant("A"), rho)
        statement, context = (
            (ciphertext, pledge.commitment, pledge.key),
            me.context(letter.step, me.name),
        )
        proof = suite.prove_opening(
            context, me.coins("po"), key, me.election.candidates, statement, ("A", rho, r)
        )
        me.emit(letter._replace(body=okamoto.Count((okamoto.Opened(0, ciphertext, proof),))))

    plan = deviating(plan_for("okamoto-a", "A"), "commission", "Count", open_anyway)
    assert play(plan).outcome.tally == tally_of("A")
    assert blamed(play(deviating(plan, "prc-1", "P6", "drop")).fault) == ("commission", "Count")


@pytest.mark.parametrize(
    ("protocol", "party", "step"),
    [("civitas", "registrar-1", "Cred"), ("okamoto-a", "administrator", "Announce")],
)
def test_an_authority_cannot_sign_off_before_the_close(protocol, party, step):
    def leave_early(me, letter):
        me.emit(letter)
        me.post(SIGN_OFF, Message())
        me.stop()

    run = play(deviating(plan_for(protocol), party, step, leave_early))
    assert blamed(run.fault) == (party, "SignOff")
