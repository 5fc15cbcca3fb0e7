Route #1: 14 5 17
Route #2: 24 18 22
Route #3: 8 9 10
Route #4: 7 13 16 11 12
Route #5: 15 19 23
Route #6: 2 4 25 3
Route #7: 21 20 6 1
Cost 566.455806545
