"""What our partitioners share: the problem with its constraints, packing, and annealing."""
