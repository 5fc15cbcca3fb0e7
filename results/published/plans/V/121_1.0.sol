Route #1: 63 60
Route #2: 31 23 89
Route #3: 46 38
Route #4: 64 57
Route #5: 17 7
Route #6: 51 93
Route #7: 50 41
Route #8: 33 30 28
Route #9: 66 62
Route #10: 58 73
Route #11: 56 54
Route #12: 22 16 118
Route #13: 75
Route #14: 79 80 78 74 107
Route #15: 48 45 94
Route #16: 37 108 114 91
Route #17: 27 25 18
Route #18: 43 109 90 92
Route #19: 49 47 39
Route #20: 55 68
Route #21: 29 36 34 35 32
Route #22: 71 72 67
Route #23: 24 19
Route #24: 44 42
Route #25: 59 110 96 95
Route #26: 40 115 97 87
Route #27: 53 52
Route #28: 20 26 21
Route #29: 120 119 81 82
Route #30: 12 8 85
Route #31: 4 15 11 86
Route #32: 1 2 83 113 84
Route #33: 76 77 106 105
Route #34: 70 69 103 104
Route #35: 65 116 99 102
Route #36: 61 98 100 101
Route #37: 13 14 9 6 117 112 111
Route #38: 10 3 5 88
Cost 5744.40753797
