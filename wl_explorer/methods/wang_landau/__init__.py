"""The adaptive Wang–Landau sampler of Atchadé, Lartillot and Robert (2008). Start at loop.py."""
