"""From parameters to numbers. Points have a row for each axis."""
