"""An Ising lattice that is seen through noise."""
