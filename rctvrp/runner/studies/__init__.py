"""Many runs on one cluster: their grid, their keys, and the loop that carries them out."""
