Route #1: 27 13 34
Route #2: 31
Route #3: 21 30
Route #4: 10 26
Route #5: 28 2
Route #6: 24 17
Route #7: 35 19 8
Route #8: 20 15
Route #9: 16 33
Route #10: 11
Route #11: 25 32
Route #12: 23 18 3
Route #13: 9 12
Route #14: 14 7
Route #15: 5 29 4
Route #16: 22 1 6
Cost 953.569709293
