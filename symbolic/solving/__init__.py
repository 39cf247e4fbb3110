"""Filling holes: which recipes would have made a failed test pass."""
