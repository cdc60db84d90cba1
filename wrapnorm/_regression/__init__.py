"""An angle as a straight line in its covariates, with a wrapped normal error.

angle = intercept + covariates · coef + its group's offset + the row's error

A share of the rows may be uniform guesses instead. `fitted` takes these steps:

design, likelihood   the model; `rows` and `offsets` hold its two kinds of term
starts, climb        a scan of the windings, and the maximum nearest to each
search               which of those to report
errors, sandwich     its standard errors
significance         each column's p-value
nearby, report       intervals for any statistic, and those of the summary

All is in radians until `model` gives it in the user's units.
"""
