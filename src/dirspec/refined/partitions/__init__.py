"""The searches for partitions, which choose among the moves."""
