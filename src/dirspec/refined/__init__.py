"""Our own methods, which may use any of the paper's as a start."""
