"""The book's own drawings."""
