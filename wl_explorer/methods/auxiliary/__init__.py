"""Samplers that simulate a data set at each proposed θ, so that Z cancels. Start at loop.py."""
