"""Figures, drawn with matplotlib's object API."""
