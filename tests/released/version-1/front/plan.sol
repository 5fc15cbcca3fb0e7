Route #1: 5 3
Route #2: 2 1
Cost 22.7
