Route #1: 15 20 5 29 4
Route #2: 11 10
Route #3: 18 25 32 3
Route #4: 24 23 16 6
Route #5: 22 1 33 2
Route #6: 27 13 19 8 34
Route #7: 28 21 30
Route #8: 31 9 12 26
Route #9: 14 35 7 17
Cost 659.867521329
