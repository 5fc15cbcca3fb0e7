Route #1: 48 106
Route #2: 83 8 114 18
Route #3: 66 20
Route #4: 140 38 119 92
Route #5: 54 130 149
Route #6: 128 30 101 132
Route #7: 78 34 29 121
Route #8: 46 36 143 19
Route #9: 59 95 94 112
Route #10: 108 10 127
Route #11: 71 103 1
Route #12: 15 43 142 42 137
Route #13: 24 134 109 26
Route #14: 61 85
Route #15: 55 25 139 4
Route #16: 44 14
Route #17: 47 124
Route #18: 76 77 116 12
Route #19: 79 129 3 111
Route #20: 73 41 145 115 2 58
Route #21: 65 136
Route #22: 57 144 87 13
Route #23: 9 81
Route #24: 22 133 40 53
Route #25: 39 110 105
Route #26: 23 21
Route #27: 5 118
Route #28: 69 122 102 50
Route #29: 67 56
Route #30: 74 75 72
Route #31: 45 125
Route #32: 120 33 28
Route #33: 64 11 62
Route #34: 80 150 68 138
Route #35: 35 135 51
Route #36: 49
Route #37: 113 17 84 60 89
Route #38: 16 98 37 97 117
Route #39: 107 123 52
Route #40: 82 7 148 88 146
Route #41: 90 63 126 31 27
Route #42: 32 131 70
Route #43: 93 99 104 96 147
Route #44: 86 6
Route #45: 91 141 100
Cost 2959.81752665
