"""The direction-incentivised quadratic form, and the solvers that minimise it."""
