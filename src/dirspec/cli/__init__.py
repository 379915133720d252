"""The `dirspec` command: parsing and printing only."""
