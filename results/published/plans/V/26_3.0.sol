Route #1: 13 16 11 8 9
Route #2: 2 4 25 10 3
Route #3: 18 24 15 23
Route #4: 22 19 6 14 1
Route #5: 7 21 20 5 17
Route #6: 12
Cost 493.799224613
