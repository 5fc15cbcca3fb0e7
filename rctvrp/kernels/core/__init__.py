"""The engine that every method uses: problem data, segments, costs and the working solution."""
