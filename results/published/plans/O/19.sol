Route #1: 10 12 8
Route #2: 1 3 17
Route #3: 16 18 14
Route #4: 13 15 11
Route #5: 7 9 5
Route #6: 4 6 2
Cost 52.4397417653
