"""Ballot files: lists of rankings and tables, reduced to each voter's first preference."""

from feint.ballots.model import Ballots
from feint.ballots.reader import read_ballots

__all__ = ["Ballots", "read_ballots"]
