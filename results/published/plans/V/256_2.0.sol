Route #1: 135 120 66
Route #2: 173 160
Route #3: 90 77 65
Route #4: 76 88
Route #5: 134 118
Route #6: 98 84
Route #7: 220 211
Route #8: 149 133
Route #9: 162 148
Route #10: 144 129
Route #11: 99 85
Route #12: 245 241
Route #13: 130 115
Route #14: 117 102
Route #15: 150 136 45
Route #16: 190 179 10
Route #17: 231 224
Route #18: 121 106 55
Route #19: 189 178 9
Route #20: 86 74
Route #21: 105 91 78
Route #22: 225 217
Route #23: 146 131
Route #24: 186 174
Route #25: 159 145
Route #26: 119 104 54
Route #27: 242 237
Route #28: 196 184
Route #29: 197 185
Route #30: 253 251
Route #31: 216 207
Route #32: 208 198
Route #33: 47 38 22
Route #34: 239 232
Route #35: 4 1 255
Route #36: 223 215
Route #37: 199 187
Route #38: 172 158
Route #39: 250 247
Route #40: 218 209
Route #41: 161 147
Route #42: 254 252
Route #43: 249 246
Route #44: 114 100
Route #45: 206 195
Route #46: 103 89
Route #47: 132 116
Route #48: 53 63
Route #49: 236 230
Route #50: 176 163
Route #51: 52 33 7
Route #52: 188 175
Route #53: 227 219
Route #54: 44 35 27
Route #55: 25 18 12
Route #56: 101 87
Route #57: 73 62
Route #58: 71 60
Route #59: 201 191
Route #60: 233 226
Route #61: 72 61
Route #62: 51 42
Route #63: 43 34
Route #64: 26 19
Route #65: 41 32
Route #66: 59 49
Route #67: 50 40
Route #68: 13 8
Route #69: 64 75 3
Route #70: 30 23
Route #71: 16 11
Route #72: 58 48 6
Route #73: 39 31
Route #74: 24 17
Route #75: 177 165 14
Route #76: 248 243
Route #77: 124 109
Route #78: 240 235
Route #79: 212 202
Route #80: 152 138 21
Route #81: 229 221
Route #82: 222 213
Route #83: 142 127
Route #84: 180 167
Route #85: 183 171
Route #86: 204 194
Route #87: 234 228
Route #88: 128 113
Route #89: 154 140
Route #90: 139 123 5
Route #91: 168 155
Route #92: 108 80 37
Route #93: 166 153 15
Route #94: 203 192
Route #95: 107 93 56
Route #96: 57 46 28
Route #97: 94 68 29
Route #98: 193 181
Route #99: 92 79 67
Route #100: 137 122 36
Route #101: 95 81
Route #102: 164 151 20
Route #103: 182 170
Route #104: 82 69
Route #105: 210 200 2
Route #106: 141 125
Route #107: 83 70
Route #108: 110 96
Route #109: 126 111
Route #110: 112 97
Route #111: 157 143
Route #112: 169 156
Route #113: 244 238
Route #114: 214 205
Cost 39597.0830917
