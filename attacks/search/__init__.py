"""Deciding a claim with generated programs on both sides."""
