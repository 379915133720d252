"""The config's keys, with their types and defaults. A mistake is named before any job starts.

Only the Snakefile imports this. `docs/tools/reference.py` writes the schema file from it.
"""
