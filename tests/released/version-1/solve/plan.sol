Route #1: 4 7
Route #2: 10 8
Route #3: 1 6
Route #4: 12 5 11
Route #5: 9 2
Route #6: 3
Cost 646.76227532
