"""The science: one file a method, in a folder for each kind of data."""
