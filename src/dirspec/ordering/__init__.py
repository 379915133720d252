"""Topological orders: Algorithms 3 and 4, and the baselines."""
