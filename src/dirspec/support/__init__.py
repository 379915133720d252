"""What knows nothing of graphs: arrays, compiling, files, progress and errors."""
