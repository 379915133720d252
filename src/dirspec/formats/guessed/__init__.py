"""Text that does not say what it is: tables of edges, matrices, and lists."""
