"""Ruin and recreate under simulated annealing, for any problem."""
