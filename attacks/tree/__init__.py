"""Trees of runs with holes, which stand for every coercer, or for every counter-strategy.

docs/search.md gives the argument, and each assumption.
"""
