"""The published heuristics, with a file for each paper."""
