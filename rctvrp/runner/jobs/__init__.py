"""Solves and studies as jobs of Ray's Jobs API."""
