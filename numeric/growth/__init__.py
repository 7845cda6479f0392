"""Finding the growth rate λ, and the regime that a set of values falls in."""
