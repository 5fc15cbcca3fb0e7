Route #1: 129 114
Route #2: 113 99
Route #3: 144 128
Route #4: 100 86
Route #5: 172 158
Route #6: 160 146
Route #7: 183 171
Route #8: 174 161
Route #9: 97 84
Route #10: 101 87
Route #11: 198 186
Route #12: 72 60
Route #13: 195 184
Route #14: 207 197
Route #15: 147 132
Route #16: 156 142
Route #17: 61 50
Route #18: 187 175
Route #19: 83 71
Route #20: 51 42
Route #21: 110 96
Route #22: 162 148
Route #23: 52 33 7
Route #24: 217 208
Route #25: 199 188
Route #26: 205 194
Route #27: 59 48
Route #28: 41 32
Route #29: 103 117
Route #30: 64 53
Route #31: 225 216
Route #32: 82 70
Route #33: 49 40
Route #34: 218 209
Route #35: 89 76
Route #36: 176 163
Route #37: 43 34
Route #38: 125 109
Route #39: 233 226
Route #40: 95 81
Route #41: 232 224
Route #42: 214 204
Route #43: 69 58
Route #44: 39 30
Route #45: 31 24
Route #46: 25 18 12
Route #47: 26 19
Route #48: 238 231
Route #49: 47 38 22
Route #50: 244 239
Route #51: 94 68 29
Route #52: 57 46 28
Route #53: 23 16 6
Route #54: 243 237
Route #55: 17 11
Route #56: 108 80 37
Route #57: 13 8
Route #58: 242 236
Route #59: 138 123 21
Route #60: 201 191
Route #61: 107 93 56
Route #62: 251 248
Route #63: 250 247
Route #64: 92 79 67
Route #65: 246 241
Route #66: 137 122 36
Route #67: 4 1 255
Route #68: 150 136 45
Route #69: 121 106 55
Route #70: 165 152 14
Route #71: 227 219
Route #72: 245 240
Route #73: 164 151 20
Route #74: 189 177 9
Route #75: 44 35 27
Route #76: 254 253
Route #77: 135 120 66
Route #78: 252 249
Route #79: 105 91 78
Route #80: 119 104 54
Route #81: 90 77 65
Route #82: 203 193
Route #83: 157 143
Route #84: 220 211
Route #85: 234 228
Route #86: 182 170
Route #87: 181 169
Route #88: 140 124
Route #89: 235 229
Route #90: 221 213
Route #91: 190 178 5
Route #92: 130 115
Route #93: 185 173
Route #94: 85 73
Route #95: 179 167 10
Route #96: 127 111
Route #97: 75 63
Route #98: 102 88
Route #99: 159 145
Route #100: 223 215
Route #101: 192 180
Route #102: 206 196
Route #103: 212 202
Route #104: 154 139
Route #105: 74 62
Route #106: 166 153 15
Route #107: 149 133 3
Route #108: 134 118
Route #109: 131 116
Route #110: 230 222
Route #111: 210 200 2
Route #112: 168 155
Route #113: 141 126
Route #114: 112 98
Cost 39596.3696641
