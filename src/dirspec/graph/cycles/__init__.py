"""Graphs with cycles: their strong components, and the fewest edges that break them."""
