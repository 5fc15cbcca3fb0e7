"""The formats of benchmark instances."""
