"""Our partitions of any digraph, whose few cut edges point forwards."""
