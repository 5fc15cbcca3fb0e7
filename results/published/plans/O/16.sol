Route #1: 12 13 11 14 15
Route #2: 7 8 6 9 10
Route #3: 2 3 1 4 5
Cost 38.8322461758
