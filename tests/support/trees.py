"""Walking a single tree of the coercer's: she obeys a dictator, amid a crowd that is in α."""

import math

from feint.attacks.checker.space import punctual_points
from feint.attacks.tree import covering
from feint.attacks.tree.conducts import conducts_of, dictations, environments_of
from feint.attacks.tree.cornering import Corner, Cornering, corner


def first_tree(claim, most=1):
    (setting,) = claim.settings
    root = covering.Root(0, dictations(claim, setting)[0], 0, True)
    point = covering._most_varied_first(setting, punctual_points(setting, False))[0]
    names = (claim.strategies[0].name,) * len(claim.aims)
    return covering._walk(claim, covering._Job(root, point, names, most, math.inf))[0]


def is_cornered(claim, goal, edits=0):
    (setting,) = claim.settings
    coercer = conducts_of(claim, setting)[dictations(claim, setting)[0]]
    where = Corner(0, coercer, claim.aims.index((None, goal)), environments_of(setting)[0])
    for _ in corner(claim, where, edits, math.inf, found := Cornering()):
        pass
    assert found.doubt is None
    return found.cornered
