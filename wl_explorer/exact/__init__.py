"""Exact log Z, where it can be had, and the posterior that follows from it."""
