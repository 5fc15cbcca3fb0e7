Route #1: 17 18 14 10
Route #2: 27 23 19 16
Route #3: 41 42 38 34
Route #4: 5 6 2 46
Route #5: 29 30 26 22
Route #6: 21 24 20 13
Route #7: 33 36 32 25
Route #8: 3 47 43 40
Route #9: 45 48 44 37
Route #10: 9 12 8 1
Route #11: 15 11 7 4
Route #12: 39 35 31 28
Cost 81.0711736991
