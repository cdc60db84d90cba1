"""From what users pass in to one `Sample`. This only reads, and judges nothing.

Data flow one way. `values.read` opens a container, and makes units and times into plain
numbers. `points` splits rows into their columns, and `beside` reads the columns beside
the angles. `reader` drops the rows that do not
count, and returns the `Sample`, on which `_diagnostics` and the estimators work.
"""
