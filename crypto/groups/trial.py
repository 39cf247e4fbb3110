"""petlib is tried before it is trusted, since it is compiled against whatever OpenSSL it finds."""

import threading
from functools import cache

from feint.crypto.errors import CryptoError, MalformedError
from feint.crypto.groups.base import Group
from feint.crypto.groups.curve import P256_GENERATOR
from feint.crypto.groups.hushing import hushed

ABSENT = "petlib is not installed"

_ONE_AT_A_TIME = threading.Lock()


def tried_p256() -> Group | str:
    """The group, or else one line on why it cannot be used. Nothing is printed."""
    with _ONE_AT_A_TIME:
        return _outcome()


def petlib_fault() -> str | None:
    """Why petlib cannot be used, if it cannot."""
    return outcome if isinstance(outcome := tried_p256(), str) else None


@cache
def _outcome() -> Group | str:
    try:
        with hushed():
            from feint.crypto.groups.p256 import P256
        alone = threading.active_count() == 1
        with hushed() as printed:
            _exercise(P256())
            # Beside other threads, the output may be theirs.
            if alone and printed():
                raise CryptoError("it prints to standard output as it computes")
            return P256()
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        if isinstance(error, ModuleNotFoundError) and error.name in ("petlib", "petlib.bindings"):
            return ABSENT
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        return f"petlib is installed but broken ({cause})"


def _exercise(group: Group) -> None:
    """Use every call into OpenSSL, and compare answers that were reached in different ways."""
    g, h = group.generator, group.hash_to_element(b"", b"feint/trial")
    x = group.hash_to_scalar("trial")
    gx, hx = group.power(g, x), group.power(h, x)
    answers = [
        (g, P256_GENERATOR),
        (group.power(h, 2), group.product([h, h])),
        (group.power(h, -1), group.product([], [h])),
        (group.power(gx, pow(x, -1, group.order)), g),
        (group.multiexp([(g, x), (h, x), (gx, -1), (hx, 1)]), group.product([hx, hx])),
        (group.product([h], [h]), group.identity),
    ]
    group.expect(h, group.uses_worth_a_table)
    if any(one != other for one, other in answers) or group.power(h, x) != hx:
        raise CryptoError("it computes wrongly")
    try:
        group.require([g[:-1] + b"\0"])
    except MalformedError:
        return
    raise CryptoError("it accepts a point that is not on the curve")
