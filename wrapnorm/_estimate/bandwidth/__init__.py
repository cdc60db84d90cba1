"""Bandwidths for a kernel density."""
