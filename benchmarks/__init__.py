"""The target `speed`: what each method costs beside its peers, and what its order buys."""
