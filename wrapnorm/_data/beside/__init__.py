"""The columns beside the angles: times, covariates, groups, weights, noise and rates.

Every one takes the same three steps.

split   a container into named fields. Only this step knows the other libraries.
align   each field with the angles. A row with no partner is missing.
kinds   say what a field holds, by its values: numbers, instants or labels.

What was fitted keeps each column's kind, and reads any new column by it.
"""
