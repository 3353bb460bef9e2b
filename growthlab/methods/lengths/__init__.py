"""Growth and age composition from the lengths in a catch."""
