Route #1: 17 20 18 15 12
Route #2: 1 2 5 7 9
Route #3: 10 8 6 3 4 11
Route #4: 14
Route #5: 13 21 19 16
Cost 401.676731361
