"""The default method. Start with `search.py`, and see `docs/methods/hybrid.md`."""
