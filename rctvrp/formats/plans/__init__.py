"""The formats of plans, for programs and for crews."""
