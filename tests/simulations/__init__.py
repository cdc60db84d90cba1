"""Seeded data with a known truth, and its measures. `benchmarks` uses them too."""
