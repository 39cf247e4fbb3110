"""Runs with free messages: letters that a side composes itself, perhaps with holes."""
