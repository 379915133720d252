"""Partitions: Algorithms 1 and 2, the baselines, and our refinement."""
