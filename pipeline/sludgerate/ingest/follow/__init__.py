"""The second step: from a layout and its files to a log. Nothing here guesses what a cell is for."""
