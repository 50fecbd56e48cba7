"""The overview of a Wang–Landau run, as the page and a replay both show it."""
