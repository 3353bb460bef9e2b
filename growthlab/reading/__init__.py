"""From the files that biologists keep to tidy tables."""
