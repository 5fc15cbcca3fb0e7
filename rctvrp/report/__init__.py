"""Statistics, plots and the page of a study."""
