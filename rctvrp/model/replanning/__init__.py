"""Planning the rest of a day: what is locked, and how that follows from a plan and the time."""
