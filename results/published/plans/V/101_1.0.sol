Route #1: 9 81
Route #2: 11 19 7 52
Route #3: 61 16 99 96
Route #4: 49
Route #5: 65 51
Route #6: 48 18
Route #7: 90 32 70 69 27
Route #8: 24 29 3 77 76 28
Route #9: 85 95
Route #10: 55 67
Route #11: 54 4 26
Route #12: 23 56
Route #13: 42 43 15 57 2 58
Route #14: 50 30 1
Route #15: 78 34 79
Route #16: 92 37 97 87 13
Route #17: 64 63 10
Route #18: 93 59 94
Route #19: 41 22 74 73 40 53
Route #20: 46 36 47
Route #21: 25 39
Route #22: 60 83 84 5 89
Route #23: 17 45 8 82
Route #24: 38 44 91
Route #25: 66 20
Route #26: 14 100 98
Route #27: 68 80 12
Route #28: 71 35 33
Route #29: 75 72 21
Route #30: 88 62 31
Route #31: 86 6
Cost 2140.19659451
