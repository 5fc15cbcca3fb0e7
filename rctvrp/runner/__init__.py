"""Runs searches, in this process or as Ray actors, and collects what they find."""
