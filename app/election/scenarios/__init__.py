"""Scenario files: an election described in TOML. docs/elections.md is their specification."""

from feint.election.scenarios.reader import read_scenario

__all__ = ["read_scenario"]
