"""The twin suite, which abstracts a real execution into terms and compares the two."""

from feint.sim.primitives.quantities import IllTyped
from feint.sim.suites.twin.frames import RealFrame, symbolic_frame
from feint.sim.suites.twin.suite import Disagreement, TwinSuite
from feint.sim.suites.twin.values import Twin, real, terms

__all__ = [
    "Disagreement",
    "IllTyped",
    "RealFrame",
    "Twin",
    "TwinSuite",
    "real",
    "symbolic_frame",
    "terms",
]
