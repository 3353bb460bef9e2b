"""Growth from animals of known age: fitting curves, and comparing groups."""
