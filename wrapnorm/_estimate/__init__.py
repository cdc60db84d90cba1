"""From a sample to parameters."""
