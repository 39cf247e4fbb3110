"""Fixtures that run a test on each group."""

import pytest

from feint.crypto.groups import GROUPS, load_group
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript


@pytest.fixture(params=GROUPS)
def group(request):
    return load_group(request.param)


@pytest.fixture
def stream():
    return Stream(b"tests")


@pytest.fixture
def transcript(group):
    return Transcript.start(group, "test", ("election", "prover"))


@pytest.fixture
def elements(group, stream):
    """Draws so many random elements."""
    return lambda count: [
        group.power(group.generator, x) for x in group.random_scalars(stream, count)
    ]
