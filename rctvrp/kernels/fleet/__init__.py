"""The annealing loop for vehicle days. Start with `anneal.py`, and see `docs/methods/fleet.md`."""
