"""A folder for each kind of model. family.py says what one must declare."""
