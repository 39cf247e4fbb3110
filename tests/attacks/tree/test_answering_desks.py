"""A desk has her secret vote, and gives it away for one well-chosen question of his.

Each service yields what the desk shows him, is sent his question, and yields the answer, if any.
"""

from dataclasses import make_dataclass
from enum import auto
from typing import Annotated, Any

import pytest

import feint.modelling as fm
from feint.symbolic.solving import views
from support.office import Office
from support.toys import SEND, Vote
from support.trees import first_tree

Sort = fm.Sort
BALLOT = (Sort.PUBLIC_KEY, Sort.CIPHERTEXT)
QUOTIENT, SHARE = Sort.BLINDED_QUOTIENT, Sort.DECRYPTION_SHARE


class Own(fm.Sorts):
    SECRET = auto()
    THING = auto()


Secret, Thing = (Annotated[Any, own] for own in Own)


class Index(fm.Primitive):
    rules = (
        "hit(indexed(w, master(k), r), token(w, k)) -> true",
        "owner(tag(w, master(k)), k) -> w",
    )

    @fm.operation("master(k)")
    def master_of(self, k: Secret) -> Thing: ...

    @fm.operation("indexed(w, p, r)")
    def indexed(self, w: str, p: Thing, r: Secret) -> Thing: ...

    @fm.operation("token(w, k)")
    def token_for(self, w: str, k: Secret) -> Thing: ...

    @fm.operation("owner(t, k)")
    def owner_of(self, t: Thing, k: Secret) -> Thing: ...


SERVICES = {}


def step(name, sender, sorts):
    kinds = [own if own is str else Annotated[Any, own] for own in sorts]
    fields = list(zip("uvw", kinds, strict=False))
    body = make_dataclass(name, fields, bases=(fm.Message,), frozen=True)
    return fm.Step(name, body, "voting", (sender,), fm.UNTAPPABLE)


def service(shown, asked, answered):
    steps = step("Show", "desk", shown), step("Ask", "observer", asked)
    steps += (step("Say", "desk", answered),)
    return lambda own: SERVICES.setdefault(own.__name__, (own, *steps))


def scalar(me, *label):
    return me.fresh(Sort.SCALAR, *label)


def joint_key(me, *holders):
    return me.suite.product(tuple(me.suite.public_key(scalar(me, own)) for own in holders))


def ballot(me, key, vote, label="r"):
    return me.suite.encrypt(key, me.suite.constant(vote), scalar(me, label))


def pet_share(me, holder, quotient):
    return me.suite.pet_shares((), me.coins(holder, "proof"), scalar(me, holder), (quotient,))[0]


@service(BALLOT, [QUOTIENT], [SHARE])
def helps_with_any_test(me, vote):
    key = joint_key(me, "x")
    (quotient,) = yield key, ballot(me, key, vote)
    yield pet_share(me, "x", quotient)


@service([QUOTIENT, QUOTIENT, SHARE], [QUOTIENT], [SHARE])
def completes_any_test(me, vote):
    key = joint_key(me, "x", "y")
    pairs = ((ballot(me, key, vote), ballot(me, key, "a", "s")),)
    blinded = tuple(me.suite.blind_quotients((), me.coins("z", n), pairs)[0] for n in range(2))
    (joined,) = me.suite.join_blindings(pairs, blinded)
    (quotient,) = yield *blinded[0], *blinded[1], *pet_share(me, "x", joined)
    yield pet_share(me, "y", quotient)


@service([Sort.PUBLIC_KEY] * 2, [Sort.CIPHERTEXT], [SHARE])
def decrypts_with_her_candidates_key(me, vote):
    ciphertexts = yield joint_key(me, "a"), joint_key(me, "b")
    yield me.suite.decryption_shares((), me.coins("proof"), scalar(me, vote), ciphertexts)[0]


@service(BALLOT, [Sort.PUBLIC_KEY], [Sort.CIPHERTEXT])
def uses_its_randomness_again(me, vote):
    key = joint_key(me, "x", "y")
    (his,) = yield key, ballot(me, key, vote)
    yield (ballot(me, his, "sample"),)


@service([], [Sort.DEALING], [Sort.CIPHERTEXT])
def encrypts_for_any_dealing(me, vote):
    dealings = yield ()
    yield (ballot(me, me.suite.dealt_key(2, dealings), vote),)


@service([*BALLOT, Sort.SEALING_KEY], [Sort.SEALED], [Sort.PLAINTEXT])
def decrypts_the_product_of_a_sealed_pair(me, vote):
    suite, key, opener = me.suite, joint_key(me, "x"), me.fresh(Sort.UNSEALING_KEY, "u")
    (sealed,) = yield key, ballot(me, key, vote), suite.sealing_key(opener)
    pair = suite.unseal(opener, sealed, 2)
    yield pair and (suite.decrypt((scalar(me, "x"),), suite.product(pair)),)


@service([Sort.TRAPDOOR_KEY, Sort.SCALAR], [Sort.SCALAR], [str])
def takes_an_opening_that_it_has_reopened_twice(me, vote):
    suite, trapdoor, first = me.suite, scalar(me, "t"), scalar(me, "r")
    key, second = suite.trapdoor_key(trapdoor), suite.reopen(trapdoor, "one", first, "two")
    (his,) = yield key, suite.reopen(trapdoor, "two", second, "three")
    yield suite.equal(suite.commit("three", his, key), suite.commit("one", first, key)) and (vote,)


@service([Own.THING], [str], [Own.THING])
def gives_a_search_token_for_any_word(me, vote):
    suite, secret = me.suite, me.fresh(Own.SECRET, "k")
    (word,) = yield (suite.indexed(vote, suite.master_of(secret), me.fresh(Own.SECRET, "r")),)
    yield (suite.token_for(word, secret),)


@service([Own.THING], [str, Own.THING], [str])
def trusts_a_tag_that_anyone_can_make(me, vote):
    suite, secret = me.suite, me.fresh(Own.SECRET, "k")
    name, tag = yield (suite.master_of(secret),)
    yield suite.equal(name, suite.owner_of(tag, secret)) and (vote,)


class Swap(fm.Forwarder):
    def heeds(self, step, peer, is_order):
        return is_order and step is SEND

    def on_order(self, letter):
        self.obey(letter._replace(body=Vote(self.goal)))


def claim_on(office, goal):
    """He demands a vote for a."""
    timing = {("voter", "Vote"): (fm.Moment.USUAL,)}
    setting = fm.Setting(office, honest_voters=0, corrupt=("observer",), timing=timing)
    conditions = (fm.Assumption("", lambda _: True),), fm.Objective("", lambda *_: True)
    programs = (fm.Strategy("swap", "", Swap),), ((goal,),), (fm.Demand("a", (fm.Cast("a"),)),)
    return fm.Claim("desk", "", (setting,), *conditions, *programs)


class Voting(Office):
    teller = Office.observer

    def voter(self, me):
        yield from fm.cast_all(me, SEND, lambda _, own: me.send("desk", SEND, Vote(own.vote)))


def defeats_her(name, goal="b"):
    serve, show, ask, say = SERVICES[name]

    class Answering(Voting):
        steps, primitives = (SEND, show, ask, say, fm.CLOSE), (Index,)

        def desk(self, me):
            dialogue = serve(me, (yield from me.receive(SEND, "voter-0")).vote)
            me.send("observer", show, show.body(*next(dialogue)))
            if answer := dialogue.send((yield from me.receive(ask, "observer")).parts()):
                me.send("observer", say, say.body(*answer))

    found = first_tree(claim_on(Answering(None), goal))
    assert found.doubt is None
    return bool(found.threat and found.threat.acts)


@pytest.mark.parametrize("name", SERVICES)
def test_one_question_gives_her_away(name):
    assert defeats_her(name)
    assert not defeats_her(name, goal="a")


@pytest.mark.parametrize(
    ("name", "kind"),
    [("uses_its_randomness_again", "links"), ("gives_a_search_token_for_any_word", "joins")],
)
def test_it_takes_its_kind_of_near_miss(monkeypatch, name, kind):
    monkeypatch.setattr(views, "KINDS", [own for own in views.KINDS if own.__name__ != kind])
    assert not defeats_her(name)


def test_a_test_that_the_run_has_made_is_solved_again_in_the_witnesss_view():
    show, ask = step("Show", "desk", [Sort.SCALAR] * 2), step("Ask", "observer", [Sort.SCALAR])
    ping, say = step("Ping", "observer", []), step("Say", "desk", [])

    class Delaying(Voting):
        steps = (SEND, show, ask, ping, say, fm.CLOSE)

        def desk(self, me):
            obeyed = (yield from me.receive(SEND, "voter-0")).vote == "a"
            codes = scalar(me, "right"), scalar(me, "wrong")
            me.send("observer", show, show.body(*codes[:: 1 if obeyed else -1]))
            his = (yield from me.receive(ask, "observer")).u
            if obeyed:
                me.suite.equal(his, codes[0])
            yield from me.receive(ping, "observer")
            if not obeyed and me.suite.equal(his, codes[0]):
                me.send("observer", say, say.body())

    claim = claim_on(Delaying(None), "b")
    assert [bool(first_tree(claim, most).threat) for most in (1, 2)] == [False, True]
