Route #1: 10 9 8 7 6
Route #2: 5 4 3 2 1
Route #3: 15 14 13 12 11
Cost 35.4116917025
