Route #1: 14 18 15 12
Route #2: 5 7
Route #3: 20 17 16
Route #4: 3 4 8 10
Route #5: 9 11 13
Route #6: 21 19
Route #7: 2 1 6
Cost 578.188455382
