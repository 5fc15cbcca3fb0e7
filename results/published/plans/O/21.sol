Route #1: 2 3 1 4 5
Route #2: 7 8 6 9 10
Route #3: 12 13 11 14 15
Route #4: 17 18 16 19 20
Cost 51.77708764
