"""Panel widgets, and their arrangement."""
