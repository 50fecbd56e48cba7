"""An image of K classes, each with an unknown mean and sd, over a hidden Potts lattice."""
