"""Content built once as plain blocks, and one thin writer per format."""
