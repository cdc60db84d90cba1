"""An angle as a straight line in its covariates, with a wrapped normal error."""
