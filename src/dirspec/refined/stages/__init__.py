"""Pipeline stages: at most so many parts, of which the slowest is as fast as can be."""
