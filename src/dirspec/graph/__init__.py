"""One immutable digraph, and the traversals that all methods share."""
