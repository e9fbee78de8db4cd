"""Plants, treatments and trends. `api` and `loading` read files; the rest is pure."""
