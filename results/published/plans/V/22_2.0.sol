Route #1: 5 7 9 12
Route #2: 8 6 1 2 10
Route #3: 19 13
Route #4: 3 4 11
Route #5: 14 17 21 16
Route #6: 20 18 15
Cost 496.676445192
