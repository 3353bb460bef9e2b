"""From files and raw DataFrames to tidy tables. This is the only place that guesses."""
