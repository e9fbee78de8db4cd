"""Specific rates, temperature, derived quantities and the literature."""
