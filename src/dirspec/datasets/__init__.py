"""Graphs to experiment on: generated, computed from a matrix, or downloaded."""
