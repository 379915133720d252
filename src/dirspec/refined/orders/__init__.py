"""Our refinement of topological orders."""
