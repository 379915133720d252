"""What a partition is asked for: its costs and its constraints."""
