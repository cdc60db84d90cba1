"""Kernel densities: their values, and the choice of bandwidth."""
