Route #1: 5 4 6
Route #2: 8 7 9
Route #3: 11 10 12
Route #4: 2 1 3
Cost 35.77708764
