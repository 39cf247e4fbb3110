"""Mutants of the built-in protocols, each with one check, proof or context taken out.

Each has the fewest honest voters that α allows, no lateness, and one authority of each kind, all
honest, unless the removed part guards against one. Its coercers are those of the catalogue that
fit this setting. A few take out a channel's secrecy, a trapdoor or a re-encryption instead.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from feint.attacks.claims import lee, okamoto
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.claims.civitas import claims as civitas
from feint.attacks.model.claim import Claim
from feint.attacks.model.parties import COERCER
from feint.protocols.civitas import Civitas
from feint.sim.channels import ANONYMOUS, PUBLIC, kind_of
from feint.sim.suites.intercepted import intercepted
from feint.sim.values import Sort


class Mutant(NamedTuple):
    original: Claim
    """The theorem in the small setting. It holds against its listed coercers."""
    claim: Claim
    broken_by: str | None
    """The first listed coercer who defeats the theorem's counter-strategy, if one does."""


def _small(name, setting, **fields):
    setting = replace(setting, **{"lateness": 0, "corrupt": (), "dishonest_voters": 0} | fields)

    def fits(coercer):
        parties = {*coercer.programs, *coercer.deviations, *(key[0] for key in coercer.choices)}
        return all(kind_of(party) == COERCER or party in setting.dishonest for party in parties)

    setting = replace(setting, coercers=tuple(filter(fits, setting.coercers)))
    return replace(CLAIMS[name], settings=(setting,))


def _lee(teller=1, mixer=1, threshold=1, **fields):
    parameters = {"authorities": {"teller": teller, "mixer": mixer}, "threshold": threshold}
    setting = lee.setting(True, honest=2)
    return _small("lee-extended/theorem", setting, parameters=parameters, **fields)


def _okamoto(prcs=1):
    setting = okamoto.setting("a", okamoto.FAMILY.values(), 2, parameters={"authorities": prcs})
    return _small("okamoto/single-voter", setting)


def _civitas(registrar=1, teller=1, **fields):
    """Every step has one moment, so no coercer fits who holds a share back until another."""
    coercers = [own for name, own in civitas.RESTRICTED.items() if not name.startswith("delay")]
    setting = civitas.setting(coercers, 4, timing=civitas._SMALL["timing"])
    authorities = dict.fromkeys(Civitas.kinds, 1) | {"registrar": registrar, "teller": teller}
    parameters = {**setting.parameters, "authorities": authorities}
    return _small("civitas/restricted", setting, parameters=parameters, **fields)


def _weakened(interceptor, *operations):
    return {"weaken": lambda suite: intercepted(suite, operations.__contains__, interceptor)}


def _unchecked(operation):
    """A test of one thing, which always passes."""
    return _weakened(lambda check, *arguments: True, operation)


def _unchecked_at(step, operation, part=0):
    """A test of a list of claims, which passes those whose context has this step."""

    def lax(check, *arguments):
        found = zip(arguments[-1], check(*arguments), strict=True)
        return tuple(valid or step in claim[part] for claim, valid in found)

    return _weakened(lax, operation)


def _unbound(prove, check):
    """A proof whose context names no step and no prover."""

    def forget(operation, *arguments):
        if operation.__name__ == prove:
            return operation((), *arguments[1:])
        return operation(*arguments[:-1], tuple(((), *claim[1:]) for claim in arguments[-1]))

    return _weakened(forget, prove, check)


def _ownerless(operation, *arguments):
    """Lee's DVRP is bound to no context."""
    return operation((), *arguments[1:])


def _unforgeable(suite):
    def forge(operation, context, coins, *statement):
        return suite.fresh(Sort.PROOF, coins)

    return intercepted(suite, "forge_reencryption".__eq__, forge)


def _not_reencrypting(suite):
    def idle(operation, *arguments):
        return arguments[1] if operation.__name__ == "reencrypt" else suite.equal(*arguments[2:4])

    return intercepted(suite, {"reencrypt", "check_reencryption"}.__contains__, idle)


def _tapped(step, channel=PUBLIC):
    return {"channels": {step: channel}}


_MIXER = partial(_lee, mixer=2, corrupt=("mixer-1",))
_LEE_TELLER = partial(_lee, teller=3, threshold=2, corrupt=("teller-2",))
_REGISTRAR = partial(_civitas, registrar=2, corrupt=("registrar-1",))
_TELLER = partial(_civitas, teller=2, corrupt=("teller-1",))
_ACCOMPLICE = partial(_REGISTRAR, dishonest_voters=1)
_DVRP = ("prove_reencryption", "forge_reencryption", "check_reencryption")

_TABLE = {
    "lee/vote-proof": (_lee, _unchecked_at("P1a", "check_votes")),
    "lee/vote-context": (_lee, _unbound("prove_vote", "check_votes")),
    "lee/randomizer-signature": (_lee, _unchecked_at("P2", "check_signatures", 1)),
    "lee/voter-signature": (_lee, _unchecked_at("P3", "check_signatures", 1)),
    "lee/dvrp-context": (_lee, _weakened(_ownerless, *_DVRP)),
    "lee/dvrp-trapdoor": (_lee, {"weaken": _unforgeable}),
    "lee/reencryption": (_lee, {"weaken": _not_reencrypting}),
    "lee/request-channel": (_lee, _tapped("P1a")),
    "lee/reply-channel": (_lee, _tapped("P2")),
    "lee/shuffle-proof": (_MIXER, _unchecked("check_shuffle")),
    "lee/decryption-proof": (_LEE_TELLER, _unchecked("check_decryption_shares")),
    "lee/dealing-proof": (_LEE_TELLER, _unchecked("check_dealing")),
    "lee/dealt-share": (_LEE_TELLER, _unchecked("check_dealt_share")),
    "okamoto/application-signature": (_okamoto, _unchecked_at("P1", "check_signatures", 1)),
    "okamoto/blind-signature": (_okamoto, _unchecked_at("P3", "check_blind_signatures")),
    "okamoto/split": (partial(_okamoto, prcs=2), _unchecked("check_split")),
    "okamoto/opening-proof": (_okamoto, _unchecked_at("Count", "check_openings")),
    "okamoto/opening-channel": (_okamoto, _tapped("P4", ANONYMOUS)),
    "civitas/vote-proof": (_civitas, _unchecked_at("Vote", "check_votes")),
    "civitas/knowledge-proof": (_civitas, _unchecked_at("Vote", "check_knowledge")),
    "civitas/dvrp-trapdoor": (_civitas, {"weaken": _unforgeable}),
    "civitas/share-channel": (_civitas, _tapped("Reg2")),
    "civitas/ballot-anonymity": (_civitas, _tapped("Vote", ANONYMOUS._replace(named=True))),
    "civitas/share-proof": (_ACCOMPLICE, {"protocol": Civitas(proved_shares=False)}),
    "civitas/share-context": (_ACCOMPLICE, _unbound("prove_knowledge", "check_knowledge")),
    "civitas/dvrp": (_REGISTRAR, _unchecked("check_reencryption")),
    "civitas/shuffle-proof": (_TELLER, _unchecked("check_shuffle")),
    "civitas/blinding-proof": (_TELLER, _unchecked("check_blinding")),
    "civitas/key-proof": (_TELLER, _unchecked("check_key")),
}

BROKEN_BY = {
    "lee/vote-proof": "marked",
    "lee/randomizer-signature": "altered",
    "lee/dvrp-trapdoor": "a",
    "lee/reencryption": "a",
    "lee/request-channel": "a",
    "lee/reply-channel": "a",
    "lee/shuffle-proof": "mixer-swaps",
    "okamoto/opening-channel": "a",
    "civitas/knowledge-proof": "replay",
    "civitas/dvrp-trapdoor": "a",
    "civitas/share-channel": "a",
    "civitas/ballot-anonymity": "a",
    "civitas/share-proof": "copied-share",
    "civitas/dvrp": "bad-share",
    "civitas/shuffle-proof": "teller-swaps",
}

NAMES = tuple(_TABLE)


def mutant(name):
    small, changes = _TABLE[name]
    original = small()
    settings = (replace(original.settings[0], **changes),)
    claim = replace(original, name=f"mutant-{name}", settings=settings)
    return Mutant(original, claim, BROKEN_BY.get(name))
