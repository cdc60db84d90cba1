"""Which parts of a sample are independent: its rows, its groups, or a series' cosines.

Intervals, tests, held-out folds and the effective size all ask one `Dependence`, so
they all measure it in the same way.
"""
