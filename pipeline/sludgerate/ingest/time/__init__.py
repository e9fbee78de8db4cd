"""From cells to sample times: reading them by a stated format, and putting the samples in order."""
