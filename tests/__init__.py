"""A package, because piecewise-regression installs one named `tests` that would hide a plain folder."""
