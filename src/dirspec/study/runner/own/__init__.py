"""Running the methods that a config adds. `study/plan/own_methods.py` checks their entries."""
