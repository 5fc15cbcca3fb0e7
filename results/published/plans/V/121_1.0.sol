Route #1: 75
Route #2: 24 19
Route #3: 46 38
Route #4: 44 42
Route #5: 51 96
Route #6: 53 52
Route #7: 55 68
Route #8: 64 57
Route #9: 58 73
Route #10: 63 60
Route #11: 66 62
Route #12: 120 119
Route #13: 12 8 85
Route #14: 22 16 118
Route #15: 27 25 18
Route #16: 20 26 21
Route #17: 31 23 89
Route #18: 33 30 28
Route #19: 41 115 94
Route #20: 47 43 93
Route #21: 56 54 102
Route #22: 61 110 97
Route #23: 65 98 99
Route #24: 71 72 67
Route #25: 10 3 5 88
Route #26: 14 15 9 6
Route #27: 13 11 7 84
Route #28: 37 108 114 91
Route #29: 45 39 92 87
Route #30: 40 109 90 86
Route #31: 49 50 48 95
Route #32: 59 116 100 101
Route #33: 70 69 103 104
Route #34: 76 77 106 105
Route #35: 4 1 2 81 82
Route #36: 29 36 34 35 32
Route #37: 79 80 78 74 107
Route #38: 17 83 113 117 112 111
Cost 5738.63728221
