"""Runs in the background of a page: the engine, the pool of workers, and the pacing of a crowd."""
