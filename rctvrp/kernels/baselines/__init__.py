"""The kernels of the published heuristics and of the exact method."""
