"""Multilevel bisection of any digraph, in which a backward edge may cost extra."""
