"""Several axes: the lattice sum, its estimates, and its public classes."""
