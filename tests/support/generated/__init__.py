"""Small protocols from a seed, about half of them with one flaw that takes a free message.

In each, a trusted counter takes votes untappably and posts the totals, and the coercer owns an
observer. They differ in the form of a ballot, the counter's reply, the services at its desks, and
the counter-strategy. A claims file needs one line:

    from support.generated import claim; CLAIMS = [claim(7)]
"""

from support.generated.claims import claim_with
from support.generated.features import Features, features

__all__ = ["Features", "claim", "claim_with", "claims_file", "describe", "features"]


def claim(seed):
    return claim_with(features(seed), f"generated/{seed}")


def describe(seed):
    return str(features(seed))


def claims_file(folder, seed):
    """The path of a new file with this seed's claim."""
    path = folder / f"generated_{seed}.py"
    path.write_text(f"from support.generated import claim; CLAIMS = [claim({seed})]\n", "utf-8")
    return str(path)
