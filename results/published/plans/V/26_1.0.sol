Route #1: 24 22
Route #2: 16 11 12
Route #3: 21 13 7
Route #4: 25 4 2
Route #5: 20 17
Route #6: 15 23
Route #7: 5
Route #8: 18
Route #9: 9 8
Route #10: 14 6 1
Route #11: 10
Route #12: 3
Route #13: 19
Cost 872.438039906
