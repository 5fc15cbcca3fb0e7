"""The problem, its plans and their judgement, in plain Python."""
