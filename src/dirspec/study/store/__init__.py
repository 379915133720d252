"""The files that jobs leave for each other. Each states the version of its format."""
