Route #1: 61 98 116
Route #2: 51 96
Route #3: 70 69 103 104 106 105
Route #4: 13 14 5 111
Route #5: 1 2 83 113 117 88
Route #6: 55 68
Route #7: 58 73
Route #8: 17 7
Route #9: 75
Route #10: 46 38
Route #11: 20 26 21
Route #12: 24 19
Route #13: 64 57
Route #14: 29 36 34 35 32
Route #15: 63 60
Route #16: 66 62
Route #17: 22 16 91
Route #18: 40 109 90 87
Route #19: 33 30 28
Route #20: 37 108 118 18
Route #21: 53 52
Route #22: 77 76 100
Route #23: 65 97 94
Route #24: 49 50 48 95
Route #25: 59 110 99
Route #26: 44 42
Route #27: 12 8 112
Route #28: 27 25 85 86
Route #29: 120 119
Route #30: 15 4 3 81 82
Route #31: 9 11 10 6 84
Route #32: 45 39 115 93
Route #33: 71 72 67
Route #34: 56 54 101
Route #35: 79 80 78 74 107
Route #36: 47 43 102
Route #37: 31 23 89
Route #38: 41 114 92
Cost 5739.51039395
