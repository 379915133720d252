"""Scores of partitions and orders."""
