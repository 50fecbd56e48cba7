"""Lattices and images. Start at grid.py."""
