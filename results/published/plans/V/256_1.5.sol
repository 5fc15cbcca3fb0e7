Route #1: 165 152
Route #2: 189 178
Route #3: 206
Route #4: 209 100
Route #5: 92 78
Route #6: 251
Route #7: 111
Route #8: 167 139
Route #9: 180 94
Route #10: 136 120
Route #11: 250
Route #12: 194
Route #13: 149 133
Route #14: 230
Route #15: 241
Route #16: 179 153
Route #17: 26 19
Route #18: 156 16
Route #19: 252
Route #20: 42 33
Route #21: 128
Route #22: 223
Route #23: 253
Route #24: 168 68
Route #25: 237
Route #26: 219 93
Route #27: 13 8
Route #28: 171
Route #29: 177 164
Route #30: 95 58
Route #31: 254
Route #32: 242
Route #33: 191 123
Route #34: 200 190
Route #35: 183
Route #36: 150 135
Route #37: 193
Route #38: 224
Route #39: 176 162
Route #40: 222
Route #41: 72 40
Route #42: 99 85
Route #43: 236
Route #44: 231
Route #45: 143
Route #46: 182
Route #47: 144
Route #48: 142
Route #49: 96
Route #50: 199 161
Route #51: 229
Route #52: 45 35
Route #53: 233
Route #54: 214
Route #55: 119 104
Route #56: 239
Route #57: 158
Route #58: 163 148
Route #59: 232
Route #60: 245 21
Route #61: 97
Route #62: 210 166
Route #63: 90 77
Route #64: 201 107
Route #65: 244
Route #66: 127
Route #67: 169
Route #68: 255 4 1
Route #69: 215
Route #70: 170
Route #71: 134 118
Route #72: 238
Route #73: 184
Route #74: 202 80
Route #75: 196
Route #76: 248
Route #77: 205
Route #78: 71
Route #79: 145 51
Route #80: 207
Route #81: 65 54
Route #82: 204
Route #83: 48 30
Route #84: 246
Route #85: 121 105
Route #86: 106 91
Route #87: 79 66
Route #88: 129 61
Route #89: 227 67
Route #90: 151 137
Route #91: 154 124
Route #92: 112
Route #93: 55 44
Route #94: 247
Route #95: 220 56
Route #96: 195
Route #97: 211 108
Route #98: 138 122
Route #99: 203 15
Route #100: 221 5
Route #101: 157
Route #102: 212 46
Route #103: 186 73
Route #104: 187 115
Route #105: 234 36
Route #106: 192 37
Route #107: 140 69
Route #108: 173 25
Route #109: 27 20 2
Route #110: 172
Route #111: 109 81
Route #112: 103 89
Route #113: 226 12
Route #114: 225
Route #115: 39
Route #116: 243
Route #117: 160 114
Route #118: 198 62
Route #119: 174 130
Route #120: 208 18
Route #121: 126
Route #122: 125 47
Route #123: 23
Route #124: 218 41
Route #125: 216
Route #126: 98
Route #127: 50 31
Route #128: 217 17
Route #129: 185 3
Route #130: 249
Route #131: 235 9
Route #132: 228 14
Route #133: 240 28
Route #134: 181 29
Route #135: 213
Route #136: 155 57
Route #137: 59
Route #138: 141 10
Route #139: 82 22
Route #140: 110 38
Route #141: 74 63
Route #142: 43 34
Route #143: 53 52
Route #144: 76 64
Route #145: 87 75
Route #146: 132 117
Route #147: 102 88
Route #148: 147 131
Route #149: 116 101
Route #150: 188 175
Route #151: 146 86
Route #152: 113 7
Route #153: 84
Route #154: 197 32
Route #155: 159 24
Route #156: 70 6
Route #157: 83
Route #158: 49
Route #159: 60 11
Cost 58274.7578591
