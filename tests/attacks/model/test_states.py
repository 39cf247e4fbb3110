"""Two states are equal only if nothing that a role can reach differs."""

import hashlib
import random
from array import array
from collections import defaultdict, deque
from decimal import Decimal
from functools import partial
from types import SimpleNamespace

import pytest

from feint.attacks.model.free.states import state_of


class Plain:
    def __init__(self, **attributes):
        vars(self).update(attributes)


class Slotted:
    __slots__ = ("first", "second")

    def __init__(self, name):
        setattr(self, name, 1)


class Items(list):
    def __init__(self, label):
        self.label = label


class Text(str):
    def __init__(self, _):
        self.label = None


def labelled(thing, label):
    thing.label = label
    return thing


def suspended(number):
    def unnamed(own):
        _ = own + 1000, (yield)

    next(generator := unnamed(number))
    return generator


def pairing(first, second):
    def unpacked(pair):
        first, second = pair
        del pair
        _ = first, (yield)
        first, second = yield
        return first, second

    next(generator := unpacked([first, second]))
    return generator


SENTINELS = (object(), object())
MAKERS = {
    "bytearray": lambda n: bytearray([n]),
    "array": lambda n: array("i", [n]),
    "range": range,
    "Random": random.Random,
    "Decimal": Decimal,
    "deque": lambda n: deque([n]),
    "defaultdict": lambda n: defaultdict((list, set)[n]),
    "partial": lambda n: partial(max, n),
    "bound method": lambda n: [n].append,
    "iterator": lambda n: iter([0, 1][n:]),
    "namespace": lambda n: SimpleNamespace(count=n),
    "sentinel": SENTINELS.__getitem__,
    "attribute's name": lambda n: Plain(**{"ab"[n]: 1}),
    "slot's name": lambda n: Slotted(Slotted.__slots__[n]),
    "list's attribute": Items,
    "text's attribute": lambda n: labelled(Text("a"), n),
    "function's attribute": lambda n: labelled(lambda: None, n),
    "keyword default": lambda n: lambda *, own=n: own,
    "unfinished expression": suspended,
    "unnamed copy of a variable": lambda n: pairing(n, 0),
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_state_follows_the_content(name):
    one, same, other = (state_of((), MAKERS[name](number)) for number in (0, 0, 1))
    assert one == same
    assert one != other


def test_a_variable_that_is_set_before_it_is_read_again_is_no_part_of_a_state():
    assert state_of((), pairing(0, 1)) == state_of((), pairing(0, 2))


def test_what_cannot_be_inspected_equals_nothing():
    digest = hashlib.sha256()
    assert state_of((), digest) != state_of((), digest)


@pytest.mark.parametrize("instance", [False, True])
def test_a_class_that_a_role_makes_is_part_of_its_state(instance):
    class Tally:
        count = 0

    held = Tally() if instance else Tally
    before = state_of((), held)
    assert state_of((), held) == before
    Tally.count += 1
    assert state_of((), held) != before
