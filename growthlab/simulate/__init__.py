"""Simulated sharks, studies of them, and repeated studies."""
