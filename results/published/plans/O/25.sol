Route #1: 16 19 24
Route #2: 17 21 14 18
Route #3: 10 7 12
Route #4: 23 1 6
Route #5: 13 11 15 8
Route #6: 20 22 3
Route #7: 2 4 9 5
Cost 64.877244268
