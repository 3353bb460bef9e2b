"""Simulated data for the book's three projects, drawn afresh for each student.

Courses rely on a seed giving the same sharks in every release: do not change or reorder the draws.
"""
