"""A series of angles: the filter, the smoother, and their parameters."""
