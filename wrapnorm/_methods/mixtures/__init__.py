"""Mixtures and kernel densities, from their components to numbers."""
