Route #1: 8 7 9
Route #2: 5 4 6
Route #3: 2 1 3
Cost 26.8324221777
