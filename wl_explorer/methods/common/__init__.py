"""What the methods share: stepping, pilots, chains, verdicts and results."""
