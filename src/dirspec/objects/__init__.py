"""Graphs that a Python program holds in memory, and results in that program's own names."""
