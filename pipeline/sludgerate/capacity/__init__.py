"""A plant's own log, day by day: its nitrification capacity, its weather and any loss of activity."""
