"""Figures, Markdown and LaTeX, and the report."""
