Route #1: 15 19 23
Route #2: 7 13 16 11 12
Route #3: 21 20 6 1
Route #4: 8 9 10
Route #5: 2 4 25 3
Route #6: 14 5 17
Route #7: 24 18 22
Cost 566.455806545
