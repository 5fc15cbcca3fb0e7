Route #1: 9 15 11 84
Route #2: 58 73
Route #3: 75
Route #4: 27 25 18
Route #5: 59 116 99
Route #6: 53 52
Route #7: 65 103 104
Route #8: 49 50 48 95
Route #9: 1 2 83 113 117 88
Route #10: 33 30 28
Route #11: 22 16 118
Route #12: 69 70 120
Route #13: 20 26 21
Route #14: 47 43
Route #15: 12 8 112
Route #16: 63 60
Route #17: 71 72 67
Route #18: 29 36 34 35 32
Route #19: 40 115 97 94 93
Route #20: 24 19
Route #21: 55 68
Route #22: 56 54 102
Route #23: 51 96
Route #24: 44 42
Route #25: 6 10 4 3 81
Route #26: 41 109
Route #27: 46 38
Route #28: 39 45 110
Route #29: 61 98 100 101
Route #30: 37 108 114 91
Route #31: 79 80 78 74 107
Route #32: 76 77 106 105
Route #33: 64 57
Route #34: 66 62
Route #35: 17 7
Route #36: 13 14 5
Route #37: 31 23 92
Route #38: 119 82 111 86 85 90 89 87
Cost 5748.7569245
