"""From a graph's entry in the config to the graph: a module for each kind of entry."""
