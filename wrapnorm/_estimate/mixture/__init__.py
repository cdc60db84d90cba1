"""Mixtures: starts, climbing, and the choice of how many components."""
