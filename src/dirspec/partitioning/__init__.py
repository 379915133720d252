"""Partitions: Algorithms 1 and 2, and the baselines."""
