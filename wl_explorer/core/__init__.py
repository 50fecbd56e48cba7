"""What every other folder builds on. Nothing here knows any one model."""
