"""Branch and bound over minimum cuts: optimal acyclic bisections, and bounds on orders."""
