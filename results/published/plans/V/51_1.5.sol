Route #1: 19 42 44 17
Route #2: 34 9 38 46
Route #3: 43 24 14
Route #4: 29 21 50 16 11
Route #5: 31 8 48 27
Route #6: 36 20 32
Route #7: 40 41 47
Route #8: 35 2
Route #9: 3 28 22 1
Route #10: 13 4 12
Route #11: 26 7 23 6
Route #12: 10 39 15 37
Route #13: 45 33
Route #14: 30 49 5
Route #15: 25 18
Cost 1083.64250258
