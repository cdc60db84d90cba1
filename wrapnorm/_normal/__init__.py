"""From parameters to numbers: one axis over the primitives, and the lattice sum.

One-axis functions work on blocks: 1-d arrays of one length or of length 1, with valid
parameters, as `blockwise` supplies them. Points on several axes have a row for each.
"""
