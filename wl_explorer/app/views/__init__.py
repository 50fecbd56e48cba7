"""The three views of an example: Explore, Compare methods and Study."""
