"""Mixtures: their values, the two searches, and the choice of how many components."""
