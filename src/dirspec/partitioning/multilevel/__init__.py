"""Our implementation of the method behind dagP (Herrmann et al., SISC 2019)."""
