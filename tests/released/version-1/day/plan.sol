Route #1: 2 3 5
Route #2: 1
Cost 21.5
