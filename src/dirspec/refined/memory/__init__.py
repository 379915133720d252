"""Orders with the lowest peak, and proofs that none is lower: for memory, live values and cuts."""
