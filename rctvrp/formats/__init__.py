"""Instances, sheets and plans as files."""
