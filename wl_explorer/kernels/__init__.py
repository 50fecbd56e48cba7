"""Compiled moves on lattices and graphs: arrays in, arrays out."""
