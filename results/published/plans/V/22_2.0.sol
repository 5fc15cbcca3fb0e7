Route #1: 20 18 15
Route #2: 14 17 21 16
Route #3: 3 4 11
Route #4: 5 7 9 12
Route #5: 8 6 1 2 10
Route #6: 19 13
Cost 496.676445192
