"""Finishing an interrupted run.

A run is a function of its plan and its seed. So its private state is the seed, digests of
the plan, and a journal of work that need not be done twice.
"""
