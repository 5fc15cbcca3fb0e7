Route #1: 6 5 4
Route #2: 3 2 1
Route #3: 9 8 7
Cost 19.983925359
