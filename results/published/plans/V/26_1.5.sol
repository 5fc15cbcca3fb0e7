Route #1: 11 16 13 7
Route #2: 20 14 1
Route #3: 21 5 17
Route #4: 10 3
Route #5: 9 8 12
Route #6: 24 15
Route #7: 18 23
Route #8: 25 4 2 22
Route #9: 6 19
Cost 680.847742003
