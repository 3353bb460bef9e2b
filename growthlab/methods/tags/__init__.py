"""Growth from tagged and recaptured animals: one file a method."""
