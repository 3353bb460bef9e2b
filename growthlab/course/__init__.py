"""The book as notebooks for a course: the `growthlab notebooks` command."""
