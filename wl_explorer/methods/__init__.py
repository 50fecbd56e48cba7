"""Ways to infer θ. Each steps, and gives a snapshot and a result."""
