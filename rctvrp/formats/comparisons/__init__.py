"""`compare`: one plan or two, scored and written up for a manager or an insurer."""
