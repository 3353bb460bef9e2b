"""The machinery that every estimator shares: solver, models, results and their checks."""
