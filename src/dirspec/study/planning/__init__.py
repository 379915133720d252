"""From a checked config to a `Study`: its defaults, its graphs, and the user's own code."""
