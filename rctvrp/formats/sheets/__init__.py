"""A planner's sheets: the stops, the day's amounts, and plans."""
