"""The problem, its plans and their check, in plain Python."""
