"""The labs of the book, one to a file."""
