"""Topological orders: Algorithms 3 and 4, the baselines, and our refinement."""
