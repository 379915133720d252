"""Our refinement of acyclic partitions."""
