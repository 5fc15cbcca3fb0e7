"""The problem as a mixed-integer program."""
