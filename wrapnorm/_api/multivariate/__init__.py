"""Several axes: `multivariate_wrapnorm_gen`, and what it returns."""
