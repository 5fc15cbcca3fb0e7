Route #1: 130 54 109 138
Route #2: 43 142 42 97 95
Route #3: 23 21 53
Route #4: 18 60 118 89
Route #5: 24 134 150 12
Route #6: 66 20
Route #7: 9 81
Route #8: 133 22 73
Route #9: 48 106
Route #10: 46 36 143 19
Route #11: 80 68 116
Route #12: 55 25 139 4
Route #13: 132 31 127 52
Route #14: 128 30 122 69
Route #15: 49
Route #16: 107 123 7 146
Route #17: 35 135 51
Route #18: 65 136
Route #19: 71 103 1
Route #20: 90 63 126 148 88
Route #21: 131 32 101
Route #22: 47 124
Route #23: 67 56
Route #24: 45 125
Route #25: 17 113 61 112
Route #26: 83 84 5 147
Route #27: 64 11 62
Route #28: 82 8 114
Route #29: 85 104 99
Route #30: 15 41 145 115 2 137
Route #31: 57 144 87 13
Route #32: 38 140 119 117
Route #33: 16 100 37 92
Route #34: 93 59 94
Route #35: 26 149 40 58
Route #36: 141 91 98 96
Route #37: 39 110 105
Route #38: 50 102 111 28
Route #39: 74 75 72
Route #40: 34 129 79
Route #41: 78 120 33
Route #42: 86 6
Route #43: 29 121 3 77 76
Route #44: 44 14
Route #45: 70 108 10 27
Cost 2956.856141
