Route #1: 43 7 23 48
Route #2: 24 25 14 6
Route #3: 17 42 44 37 12
Route #4: 19 40 41 4
Route #5: 21 34 50 16
Route #6: 28 31 26 8
Route #7: 10 39 30 9 46
Route #8: 5 49 38 11
Route #9: 36 35 3 22 1
Route #10: 29 20 2
Route #11: 33 45 15
Route #12: 13 18 47
Route #13: 32 27
Cost 904.281716429
