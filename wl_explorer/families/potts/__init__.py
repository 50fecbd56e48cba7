"""The Potts model: a lattice of K colours."""
