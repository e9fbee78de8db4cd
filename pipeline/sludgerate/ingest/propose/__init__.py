"""The first step: from the tables of some files to a layout for each experiment. This is all guesswork."""
