Route #1: 4 5 1
Route #2: 23 24 19
Route #3: 12 9 8 7
Route #4: 6 3 2 22
Route #5: 11 14 10
Route #6: 15 18 17 13
Route #7: 20 21 16
Cost 49.7184237045
