"""The 23 DAGs of PolyBench on which acyclic partitioners are compared, and their records."""
