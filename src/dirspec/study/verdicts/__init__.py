"""All that judges the paper: its theses, its claims, and other readings of it."""
