"""What is inferred from a `Sample`: rounding, heaps, noise, dependence and slips."""
