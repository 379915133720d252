"""Reading graphs as people save them, and writing results."""
