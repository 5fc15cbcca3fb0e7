Route #1: 6 5 4
Route #2: 9 8 7
Route #3: 3 2 1
Route #4: 12 11 10
Cost 26.6458466882
