Route #1: 43 46 3 44
Route #2: 41 48 38 45
Route #3: 5 12 2 9
Route #4: 4 1 47 6
Route #5: 29 36 26 33
Route #6: 17 24 14 21
Route #7: 40 37 35 42
Route #8: 28 25 23 30
Route #9: 16 13 11 18
Route #10: 7 10 8 15
Route #11: 19 22 20 27
Route #12: 31 34 32 39
Cost 101.291069383
