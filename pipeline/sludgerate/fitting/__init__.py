"""Piecewise-linear numerics: arrays in, arrays out, no nitrogen."""
