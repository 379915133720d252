"""The moves that the refined methods share. Each improves an order or a partition."""
