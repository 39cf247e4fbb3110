"""The theory in which the built-in roles compute."""

from feint.sim.suites.symbolic import theory_of

ROLES = theory_of()
