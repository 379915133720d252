"""Scores of partitions and orders. Each verifies what it is given first."""
