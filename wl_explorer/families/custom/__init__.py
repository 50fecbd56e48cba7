"""A model that is made of a user's own functions."""
