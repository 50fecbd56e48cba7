"""What the models on a square lattice share."""
