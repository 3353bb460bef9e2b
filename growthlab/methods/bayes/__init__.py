"""Bayesian estimates: what was known of a species before, combined with a table."""
