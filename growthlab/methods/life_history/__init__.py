"""What follows from growth: maturity, longevity and natural mortality."""
