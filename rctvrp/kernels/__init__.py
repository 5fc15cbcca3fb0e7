"""Compiled code: the arithmetic of routes and the loops of every method."""
