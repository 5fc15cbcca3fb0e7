"""Branch-cut-and-price. `docs/methods/bcp.md` describes it."""
