"""From parameters to numbers, written once over the primitives.

The functions work on blocks: 1-d arrays of one length or of length 1, with valid
parameters, as `blockwise` supplies them.
"""
