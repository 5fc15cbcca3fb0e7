Route #1: 23 14
Route #2: 26 8 27
Route #3: 41
Route #4: 43 24 6
Route #5: 18
Route #6: 17 45 15 37
Route #7: 34
Route #8: 35 22
Route #9: 39 10
Route #10: 50 9 38
Route #11: 7 48
Route #12: 33
Route #13: 13 4
Route #14: 29 21 16
Route #15: 20
Route #16: 46 49 5
Route #17: 25
Route #18: 40 19 47
Route #19: 42 44
Route #20: 2 11
Route #21: 36 3 32
Route #22: 31 28 1
Route #23: 30 12
Cost 1442.00207193
