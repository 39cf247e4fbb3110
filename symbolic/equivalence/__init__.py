"""Deciding what an observer can deduce, and which frames he can tell apart."""
