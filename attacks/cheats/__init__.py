"""Parties that crash or cheat at one step, on any suite.

A cheat signs whatever it posts with the party's own key, so only the protocol's checks stop it.
"""

from feint.attacks.cheats.catalogue import CHEATS, Cheat, Crash, cheat_at

__all__ = ["CHEATS", "Cheat", "Crash", "cheat_at"]
