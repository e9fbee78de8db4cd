"""The report on a plant's own log: whether its sludge is as active as usual."""
