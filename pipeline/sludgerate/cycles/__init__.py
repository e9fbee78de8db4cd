"""Cleaning, phase detection and the naming of slopes."""
