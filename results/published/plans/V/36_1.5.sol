Route #1: 22 1 33 6
Route #2: 3 18 32
Route #3: 11 7 26
Route #4: 23 24 16
Route #5: 21 28
Route #6: 15 20 29 4
Route #7: 31 10
Route #8: 5 30 2
Route #9: 25 9 12
Route #10: 19 14 35
Route #11: 27 13 8 34
Route #12: 17
Cost 749.840754386
