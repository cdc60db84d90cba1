"""One axis: `wrapnorm_gen`, its hooks, and what it returns."""
