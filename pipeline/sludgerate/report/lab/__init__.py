"""The lab report of a batch test, section by section."""
