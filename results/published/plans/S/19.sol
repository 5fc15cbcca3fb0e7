Route #1: 17 18 13
Route #2: 11 12 7
Route #3: 5 6 1
Route #4: 8 9 4
Route #5: 2 3 16
Route #6: 14 15 10
Cost 38.1777691751
