"""A sizing as a calculation sheet: as a document, and as JSON."""
