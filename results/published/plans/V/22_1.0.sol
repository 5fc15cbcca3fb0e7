Route #1: 11 13
Route #2: 4
Route #3: 18 15 12
Route #4: 20 14
Route #5: 5
Route #6: 21 17 16
Route #7: 19
Route #8: 2 7 10
Route #9: 3 9
Route #10: 1 6 8
Cost 782.50490564
