"""Many fits at once: repeated experiments, and several chains of one fit."""
